// Pipeline parallelism: each rank holds one layer, and micro-batches flow through the ranks by send and recv.
// A rank works on one micro-batch while the next arrives and the last leaves.
//
//   npx allranks run -n 4 examples/pipeline.js
import assert from 'node:assert/strict';
import { init } from 'allranks';

const MICRO_BATCHES = 8;
const WIDTH = 65_536;

const inputOf = (batch) => Float32Array.from({ length: WIDTH }, (_, index) => Math.sin(batch + index));
const layer = (stage, values) => values.map((value) => Math.tanh((stage + 2) * value - 0.5));

const world = await init();
const { rank, size } = world;
const isLast = rank === size - 1;

async function fetchBatch(batch) {
  if (rank === 0) return inputOf(batch);
  const values = new Float32Array(WIDTH);
  await world.recv(values, rank - 1, { tag: batch });
  return values;
}

const outputs = [];
let arriving = fetchBatch(0);
let leaving;
for (let batch = 0; batch < MICRO_BATCHES; batch++) {
  const input = await arriving;
  if (batch + 1 < MICRO_BATCHES) arriving = fetchBatch(batch + 1);
  const output = layer(rank, input);
  await leaving; // so that a fast stage cannot pile up micro-batches
  if (isLast) outputs.push(output);
  else leaving = world.send(output, rank + 1, { tag: batch });
}
await leaving;

if (isLast) {
  for (const [batch, output] of outputs.entries()) {
    let expected = inputOf(batch);
    for (let stage = 0; stage < size; stage++) expected = layer(stage, expected);
    assert.deepEqual(output, expected);
  }
  console.log(`${outputs.length} micro-batches passed ${size} stages, and equal those of one process`);
}
await world.close();
