/**
 * The `uv` transport: TCP on the libuv inside Node, for systems that have no epoll.
 * Importing this package registers it.
 *
 * @packageDocumentation
 */
import { registerTransport } from '@allranks/core';
import { defineSocketTransport, type SocketOptions, type SocketTransport } from '@allranks/engine/sockets';

/** Options of the `uv` transport, as in `init({ transports: { uv } })`. */
export type UvOptions = SocketOptions;

/**
 * The `uv` transport.
 *
 * @example
 * ```ts
 * const device = await uvTransport.createDevice({ hostname: 'localhost' });
 * await device.close();
 * ```
 */
export const uvTransport: SocketTransport<UvOptions> = defineSocketTransport({
  name: 'uv',
  moduleUrl: import.meta.url,
});

registerTransport(uvTransport);
