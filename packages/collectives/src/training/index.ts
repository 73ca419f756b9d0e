export { type LoadCheckpointOptions, loadCheckpoint } from './checkpoints/load.js';
export { saveCheckpoint } from './checkpoints/save.js';
export { type DdpParameter, DdpReplica, type DdpReplicaOptions } from './ddp-replica.js';
export {
  DistributedSampler,
  type DistributedSamplerOptions,
  type EpochOptions,
} from './distributed-sampler.js';
export { GradientReducer, type GradientReducerOptions, type Joined } from './gradient-reducer.js';
export type { FloatArray, GradientOf, ModelParameter } from './parameters.js';
export { checkReplicas } from './replicas.js';
export type { ReducerTimes } from './stopwatch.js';
