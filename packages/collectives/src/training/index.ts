export { type DdpParameter, DdpReplica, type DdpReplicaOptions } from './ddp-replica.js';
export { DistributedSampler, type DistributedSamplerOptions } from './distributed-sampler.js';
export { GradientReducer, type GradientReducerOptions } from './gradient-reducer.js';
export type { FloatArray, ModelParameter } from './parameters.js';
export type { ReducerTimes } from './stopwatch.js';
