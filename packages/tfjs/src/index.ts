/**
 * Data-parallel training with TensorFlow.js: every rank holds the whole model and a share of the data, and all take
 * the same steps.
 *
 * @packageDocumentation
 */
export { distribute } from './distribute.js';
export { type DistributedOptimizer, distributeOptimizer } from './distribute-optimizer.js';
