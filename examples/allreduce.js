// Sums an array over all ranks, and checks the result.
//
//   npx allranks run -n 4 examples/allreduce.js
import assert from 'node:assert/strict';
import { init } from 'allranks';

const world = await init();
const { rank, size } = world;

// Rank r contributes (r + 1) * [1, 2, 3, ...].
const data = Float64Array.from({ length: 1_000_000 }, (_, index) => (rank + 1) * (index + 1));
await world.allReduce(data);

const factor = (size * (size + 1)) / 2;
const wrong = data.findIndex((value, index) => value !== factor * (index + 1));
assert.equal(wrong, -1, `element ${wrong} is ${data[wrong]}`);

console.log(
  `rank ${rank} of ${size} over ${world.backend}: the sum is [${data.subarray(0, 4).join(', ')}, ...], ` +
    `and all ${data.length} elements are right`,
);
await world.close();
