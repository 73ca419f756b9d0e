// One rank of scale.alone.test.ts: it joins a full mesh, checks an allToAll, and stays until rank 0's input ends.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { init } from '@allranks/collectives';

const BLOCK = 16;
const value = (from, to, index) => (from * 1000 + to) * BLOCK + index;

const world = await init({ backend: 'tcp', connect: 'eager' });
const { rank, size } = world;
assert.equal(world.stats().peers.filter(({ connected }) => connected).length, size - 1);
const blocks = (of) =>
  Int32Array.from({ length: size * BLOCK }, (_, at) => of(Math.floor(at / BLOCK), at % BLOCK));
const output = await world.allToAll(
  new Int32Array(size * BLOCK),
  blocks((to, index) => value(rank, to, index)),
);
assert.deepEqual(
  output,
  blocks((from, index) => value(from, rank, index)),
);
const pids = await world.gather(rank === 0 ? new Int32Array(size) : null, Int32Array.of(process.pid));
if (rank === 0) {
  console.log(`checked on ${pids.join(' ')}`);
  await once(process.stdin.resume(), 'end');
}
await world.barrier();
await world.close();
