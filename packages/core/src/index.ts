/**
 * The interfaces that transports, stores and collectives share, the errors, and the transport registry.
 *
 * @packageDocumentation
 */
export * from './connect-full-mesh.js';
export { checkContextArguments } from './context/arguments.js';
export * from './context/base-context.js';
export * from './elements.js';
export * from './errors.js';
export type * from './executor.js';
export type * from './failure.js';
export * from './failure-error.js';
export * from './host-identity.js';
export type * from './messenger.js';
export * from './portable/create-portable-executor.js';
export { combineElements } from './portable/kernels.js';
export * from './registry.js';
export * from './schedule.js';
export type * from './store.js';
export * from './stream/stream-device.js';
export type * from './transport.js';
