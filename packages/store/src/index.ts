/**
 * Key-value stores through which the ranks of a job find each other, with the meaning of
 * `torch.distributed.Store`.
 *
 * @packageDocumentation
 */
export type { Store, StoreValue, StoreWaitOptions } from '@allranks/core';
export type { StoreOptions } from './base-store.js';
export * from './log/file-store.js';
export * from './log/hash-store.js';
export * from './prefix-store.js';
export * from './redis/redis-store.js';
export * from './tcp/tcp-store.js';
