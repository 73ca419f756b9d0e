/**
 * What transports over IP share: their options, the choice of addresses to listen on and to publish, and
 * the step from an addon to a transport.
 *
 * @packageDocumentation
 */
export type { SocketOptions } from './options.js';
export * from './socket-transport.js';
