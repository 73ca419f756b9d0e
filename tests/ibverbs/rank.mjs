// One of four ranks. They run every collective in groups of two, three and four, and then rank 3 is killed.
// Rank 2 then leaves, and comes back late.
import assert from 'node:assert/strict';
import { init } from '@allranks/collectives';
import { TCPStore } from '@allranks/store';
import '@allranks/transport-ibverbs';
import { resources } from './kernel.mjs';

const [rank, port] = process.argv.slice(2).map(Number);
const MiB = 2 ** 20;

// Values repeat with a prime period, so that large arrays are made and compared by copies, which an
// emulator runs much faster than loops.
const PERIOD = 16_381;
const value = (owner, index) => (index % PERIOD) * (owner + 1) + owner;
const sumOver = (ranks, index) => ((index % PERIOD) * ranks * (ranks + 1) + ranks * (ranks - 1)) / 2;

function periodic(length, element) {
  const array = new Int32Array(length);
  for (let i = 0; i < Math.min(length, PERIOD); i++) array[i] = element(i);
  for (let filled = PERIOD; filled < length; filled *= 2) array.copyWithin(filled, 0, filled);
  return array;
}

const fill = (length, owner) => periodic(length, (i) => value(owner, i));

function check(what, array, element) {
  const expected = periodic(array.length, element);
  const bytes = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  if (bytes(array).equals(bytes(expected))) return;
  const i = array.findIndex((actual, index) => actual !== expected[index]);
  assert.fail(`${what}: element ${i} is ${array[i]}, not ${expected[i]}`);
}

async function allReduce(group, length) {
  const data = fill(length, group.rank);
  await group.allReduce(data);
  check(`allReduce of ${length} on ${group.size}`, data, (i) => sumOver(group.size, i));
}

async function broadcast(group, length) {
  const data = group.rank === 1 ? fill(length, 1) : new Int32Array(length);
  await group.broadcast(data, { root: 1 });
  check(`broadcast of ${length} on ${group.size}`, data, (i) => value(1, i));
}

async function allocated(group) {
  // No other region has this size.
  const length = 300_007 + group.rank;
  const regions = () => resources('mr').flatMap(({ mrn, mrlen }) => (mrlen === 4 * length ? [mrn] : []));
  const data = (await group.allocate(Int32Array, length)).subarray(7, 300_007);
  const registered = regions();
  assert.equal(registered.length, 1, 'allocate registers its array');
  const { run } = group.prepare('allReduce', data);
  for (let round = 0; round < 2; round++) {
    data.set(fill(data.length, group.rank));
    check('allReduce of an allocated array', await run(), (i) => sumOver(group.size, i));
  }
  assert.deepEqual(regions(), registered);
}

async function everyCollective(group, length) {
  const { rank, size } = group;
  const what = (name) => `${name} of ${length} on ${size}`;
  const [one, many] = [() => new Int32Array(length), () => new Int32Array(length * size)];
  // `element` takes the index inside a block of `length`, and the block's number.
  const run = async (name, output, input, element) => {
    await group[name](output, input);
    for (let block = 0; output && block * length < output.length; block++) {
      check(what(name), output.subarray(block * length, (block + 1) * length), (i) => element(i, block));
    }
  };
  const mine = rank * length;
  await allReduce(group, length);
  await broadcast(group, length);
  await run('allGather', many(), fill(length, rank), (i, owner) => value(owner, i));
  await run('gather', rank === 0 ? many() : null, fill(length, rank), (i, owner) => value(owner, i));
  await run('scatter', one(), rank === 0 ? fill(length * size, 0) : null, (i) => value(0, mine + i));
  await run('reduceScatter', one(), fill(length * size, rank), (i) => sumOver(size, mine + i));
  await run('allToAll', many(), fill(length * size, rank), (i, owner) => value(owner, mine + i));

  const [reduced, scanned, received] = [fill(length, rank), fill(length, rank), one()];
  const before = (rank + size - 1) % size;
  await Promise.all([
    group.reduce(reduced),
    group.scan(scanned),
    group.send(fill(length, rank), (rank + 1) % size),
    group.recv(received, before),
    group.barrier(),
  ]);
  check(what('reduce'), reduced, (i) => (rank === 0 ? sumOver(size, i) : value(rank, i)));
  check(what('scan'), scanned, (i) => sumOver(rank + 1, i));
  check(what('recv'), received, (i) => value(before, i));
}

const store = await TCPStore.connect({ host: '127.0.0.1', port });
const world = await init({ backend: 'ibverbs', store, rank, worldSize: 4, timeout: 240_000 });
const two = await world.newGroup([0, 1]);
const three = await world.newGroup([0, 1, 2]);

for (const group of [two, three, world]) {
  for (const length of group ? [3, 70_001] : []) await everyCollective(group, length);
}
if (two) await allocated(two);
if (two) await allReduce(two, 8 * MiB);
if (three) await broadcast(three, 8 * MiB);
await allReduce(world, MiB + 1);
await store.set(`done/${rank}`, '');

if (rank === 3) {
  await store.wait(['done/0', 'done/1', 'done/2']);
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), 100);
}
const data = new Int32Array(2 * MiB);
await assert.rejects(
  async () => {
    for (;;) await world.allReduce(data);
  },
  { name: 'DistNetworkError', ranks: [3] },
);
await allReduce(three, 70_001);
await three.barrier();
if (rank === 2) await world.close();
const healed = await (rank === 2
  ? init({ backend: 'ibverbs', store, late: true, timeout: 240_000 })
  : (await world.shrink()).grow({ minSize: 3 }));
assert.deepEqual(healed.ranks, [0, 1, 4]);
await allReduce(healed, 70_001);
await healed.close();
await store.close();
