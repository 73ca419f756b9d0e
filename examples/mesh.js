// Data and tensor parallelism on a 2-D mesh: a linear model whose weights are split along 'tensor', and whose
// samples are split along 'data'. It needs an even number of ranks.
//
//   npx allranks run -n 4 examples/mesh.js
import assert from 'node:assert/strict';
import { DistributedSampler, GradientReducer, init, initDeviceMesh } from 'allranks';

const TRUTH = [3, -1, 4, -1, 5, -9];
const SHARDS = 2;

const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);
const samples = Array.from({ length: 120 }, (_, sample) => {
  const features = TRUTH.map((_, feature) => Math.sin((sample + 1) * (feature + 1)));
  return { features, target: dot(features, TRUTH) };
});

const world = await init();
assert(world.size % SHARDS === 0, `this example needs an even number of ranks, and has ${world.size}`);
const mesh = await initDeviceMesh([world.size / SHARDS, SHARDS], { names: ['data', 'tensor'] });
const [data, tensor] = [mesh.getGroup('data'), mesh.getGroup('tensor')];

const weights = new Float64Array(TRUTH.length / SHARDS);
const myColumns = (row) => row.slice(tensor.rank * weights.length, (tensor.rank + 1) * weights.length);
const mine = Array.from(new DistributedSampler(samples.length, data).indices(0), (index) => samples[index]);
const reducer = await GradientReducer.create(data, { weights });

for (let step = 0; step < 40; step++) {
  // Along 'tensor', ranks have the same samples, and each knows a part of every prediction.
  const parts = Float64Array.from(mine, ({ features }) => dot(myColumns(features), weights));
  const predictions = await tensor.allReduce(parts);

  // Along 'data', ranks have the same weights, and each knows the gradient over its own samples.
  for (const [row, { features, target }] of mine.entries()) {
    const error = (predictions[row] - target) / mine.length;
    const gradient = Float64Array.from(myColumns(features), (feature) => error * feature);
    reducer.accumulate('weights', gradient);
  }
  const gradients = await reducer.finish();
  weights.set(weights.map((weight, index) => weight - gradients.weights[index]));
}

const whole = await tensor.allGather(new Float64Array(TRUTH.length), weights);
const rounded = Array.from(whole, (weight) => Number(weight.toFixed(4)));
assert.deepEqual(rounded, TRUTH);
console.log(`rank ${world.rank} at [${mesh.getCoordinate().join(', ')}] learned [${rounded.join(', ')}]`);
await world.close();
