// One rank of the measurement. `spawn` runs it.
import { init } from '@allranks/collectives';
import { blockCount, ELEMENT_SIZE } from './calls.js';

const BATCHES = 5;
// V8 compiles for about half of this after each new kind of call.
const WARM_UP_MS = 300;

/** Filled, because pages that were never written all share one frame and stay in cache. */
const zeros = (length) => new Float32Array(length).fill(0);

function operationOf(world, point) {
  const options = { algorithm: point.algorithm };
  const block = zeros(blockCount(point));
  const all = zeros(block.length * world.size);
  if (point.collective === 'allGather') return () => world.allGather(all, block, options);
  if (point.collective === 'reduceScatter') return () => world.reduceScatter(block, all, options);
  const data = zeros(point.bytes / ELEMENT_SIZE);
  return () => world[point.collective](data, options);
}

/** Resolves to the microseconds of one call for each point: the median of a few batches. */
export default async function measure(_rank, points) {
  const world = await init({ backend: 'tcp' });
  const times = [];
  for (const point of points) {
    const operation = operationOf(world, point);
    const calls = Math.max(2, Math.min(300, Math.floor(2 ** 23 / point.bytes)));
    const batches = [];
    const warmUntil = performance.now() + WARM_UP_MS;
    const warm = new Uint8Array(1);
    while (batches.length < BATCHES) {
      await world.allReduce(warm.fill(Number(performance.now() > warmUntil)), { op: 'min' });
      const start = performance.now();
      for (let call = 0; call < calls; call++) await operation();
      if (warm[0]) batches.push(((performance.now() - start) * 1000) / calls);
    }
    times.push(batches.sort((a, b) => a - b)[BATCHES >> 1]);
  }
  await world.close();
  return times;
}
