/**
 * The interfaces that backends, transports, stores and collectives share, the errors, and the registry.
 *
 * @packageDocumentation
 */
export type * from './backend.js';
export * from './connect-full-mesh.js';
export * from './elements.js';
export type * from './error-codes.js';
export * from './errors.js';
export type * from './executor.js';
export type * from './failure.js';
export { failureToError } from './failure-error.js';
export * from './host-identity.js';
export * from './load-addon.js';
export type * from './messenger.js';
export * from './portable/index.js';
export * from './registry.js';
export * from './schedule.js';
export type * from './store.js';
export type * from './transport.js';
export * from './variables.js';
