/**
 * The `tcp` transport: IPv4 and IPv6 sockets on epoll, with one listening port for each device.
 * Importing this package registers it.
 *
 * @packageDocumentation
 */
import { registerTransport } from '@allranks/core';
import { defineSocketTransport, type SocketOptions, type SocketTransport } from '@allranks/engine/sockets';

/** Options of the `tcp` transport, as in `init({ transports: { tcp } })`. */
export type TcpOptions = SocketOptions;

/**
 * The `tcp` transport.
 *
 * @example
 * ```ts
 * const device = await tcpTransport.createDevice({ hostname: '127.0.0.1', port: [29600, 29699] });
 * await device.close();
 * ```
 */
export const tcpTransport: SocketTransport<TcpOptions> = defineSocketTransport({
  name: 'tcp',
  traits: { priority: 300, takesInterfaces: true },
  moduleUrl: import.meta.url,
  linuxOnly: true,
});

registerTransport(tcpTransport);
