// Run by mpirun. It never imports the transport: the registry finds the package by the backend's name.
import assert from 'node:assert/strict';
import { init } from '@allranks/collectives';

const world = await init({ backend: 'mpi', initMethod: process.argv[2], timeout: 60_000 });
const { rank, size } = world;
const ending = process.argv[3];

for (const count of [0, 1, 1000, 1_000_003]) {
  const data = new Int32Array(count).map((_, at) => (rank + 1) * at);
  await world.allReduce(data);
  assert.ok(data.every((sum, at) => sum === (at * size * (size + 1)) / 2));
}

const everyone = Array.from({ length: size }, (_, peer) => peer);
const received = new Float64Array(size);
await world.allToAll(
  received,
  Float64Array.from(everyone, (peer) => 10 * rank + peer),
);
assert.deepEqual(
  [...received],
  everyone.map((peer) => 10 * peer + rank),
);
assert.deepEqual(
  await world.allGatherObject({ rank }),
  everyone.map((peer) => ({ rank: peer })),
);

const token = Uint32Array.of(0);
await Promise.all([world.send(Uint32Array.of(rank), (rank + 1) % size), world.recv(token, 'any')]);
assert.equal(token[0], (rank + size - 1) % size);
await world.barrier();

if (ending === 'crash') {
  if (rank === 1) process.exit(7);
  // The others wait to be ended, since mpirun reports whichever exit it sees first.
  await world.barrier().catch(() => {});
  await new Promise((resolve) => setTimeout(resolve, 100_000));
}
console.log(`rank ${rank} of ${size} finished on ${world.backend}`);
if (ending === 'close') await world.close();
