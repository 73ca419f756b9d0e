/**
 * The step from an addon to a transport over IP, with the options and the addresses of `@allranks/core/sockets`.
 *
 * @packageDocumentation
 */
export type { SocketOptions } from '@allranks/core/sockets';
export * from './socket-transport.js';
