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

const transport = defineSocketTransport({
  name: 'uv',
  traits: { priority: 200, takesInterfaces: true },
  moduleUrl: import.meta.url,
});

/**
 * The `uv` transport.
 *
 * @example
 * ```ts
 * const device = await uvTransport.createDevice({ hostname: 'localhost' });
 * await device.close();
 * ```
 */
export const uvTransport: SocketTransport<UvOptions> = {
  ...transport,
  // Bun exports libuv's names, so the addon loads, but a call to most of them ends the process.
  isAvailable: () => (process.versions.bun ? 'It needs libuv, which Bun lacks.' : transport.isAvailable()),
};

registerTransport(uvTransport);
