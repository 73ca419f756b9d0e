/**
 * What transports over IP share: their options, the choice of addresses to listen on and to publish, and sockets
 * that spare copies.
 *
 * @packageDocumentation
 */
export { type DirectSocket, directSocket } from './direct-socket.js';
export { type ListenPlan, planListener } from './listen-plan.js';
export type { SocketOptions } from './options.js';
