/**
 * What transports over IP share: their options, and the choice of addresses to listen on and to publish.
 *
 * @packageDocumentation
 */
export { type ListenPlan, planListener } from './listen-plan.js';
export type { SocketOptions } from './options.js';
