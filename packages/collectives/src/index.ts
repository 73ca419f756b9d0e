/**
 * Process groups and their collectives: `init` joins the ranks of a job, and the `ProcessGroup` that it gives
 * reduces, broadcasts, gathers and exchanges typed arrays among them.
 *
 * @example
 * ```ts
 * const world = await init();
 * const [ranks] = await world.allReduce(Int32Array.of(1));
 * await world.close();
 * ```
 *
 * @packageDocumentation
 */
export type { DistErrorCode, ElementType, TypedArray } from '@allranks/core';
export {
  DistBackendError,
  DistError,
  DistMismatchError,
  DistNetworkError,
  DistStoreError,
  DistTimeoutError,
} from '@allranks/core';
export type { AlgorithmName } from './call/algorithm-name.js';
export type * from './call/options.js';
export { type PremulSum, premulSum, type ReduceOp } from './call/reduce-op.js';
export * from './declared/driver.js';
export * from './declared/worker.js';
export { type ElasticContext, type ElasticOptions, runElastic } from './elastic/run-elastic.js';
export type { BreakpointOptions } from './group/breakpoint.js';
export { getGroup, isInitialized } from './group/get-group.js';
export { ProcessGroup } from './group/process-group.js';
export type { GroupStats, PeerStats } from './group/stats.js';
export { init } from './init/init.js';
export type { InitOptions } from './join/init-options.js';
export { isElasticLaunched } from './join/launchers.js';
export { isBackendAvailable } from './join/offer.js';
export { type LocalOptions, runLocal } from './local/run-local.js';
export * from './mesh/device-mesh.js';
export type { NestedRanks } from './mesh/grid.js';
export { type DebugLevel, getDebugLevel, setDebugLevel } from './observe/debug-level.js';
export type { OperationEvent } from './observe/events.js';
export type { Collective } from './schedule/request.js';
export { ALGORITHMS } from './selection/index.js';
export * from './training/index.js';
export type { PreparedCollective, Work } from './work/work.js';
