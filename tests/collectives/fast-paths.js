// Tasks for fast-paths.test.ts.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Form, NAMES, roomFor } from './cases/forms.js';
import { block, bytesOf, hash, range, same, sumOfBlocks } from './cases/values.js';

const MiB = 2 ** 20;

/** How much of its peers' arrays this process has touched, through mappings that are read-only. */
function borrowedBytes() {
  const smaps = readFileSync('/proc/self/smaps', 'latin1');
  const mappings = smaps.matchAll(/ r--s .*allranks-arrays[\s\S]*?Rss: +(\d+)/g);
  return [...mappings].reduce((sum, [, kiB]) => sum + 1024 * kiB, 0);
}

/** The memory that the system holds for this process's own arrays. */
function arenaBytes() {
  const paths = readdirSync('/proc/self/fd').map((name) => `/proc/self/fd/${name}`);
  const isArena = (path) =>
    statSync(path, { throwIfNoEntry: false }) && /allranks-arrays/.test(readlinkSync(path));
  return paths.filter(isArena).reduce((sum, path) => sum + 512 * statSync(path).blocks, 0);
}

async function collectUntil(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 500, `not collected: ${condition}`);
    gc();
    await sleep(10);
  }
}

/** Gives, by call, how many bytes of the other rank's array this one read where they lay. */
export async function readInPlace({ world, rank }) {
  const length = MiB / 4;
  const kept = [];
  const read = {};
  const measure = async (name, call, allocated = true) => {
    kept.push(await world.allocate(Float32Array, roomFor(world, length)));
    const before = borrowedBytes();
    await call(allocated ? kept.at(-1) : new Float32Array(kept.at(-1).length));
    read[name] = borrowedBytes() - before;
  };
  await measure('ordinary', (memory) => new Form(world, 'allReduce', length, memory).play(0), false);
  for (const name of NAMES) await measure(name, (memory) => new Form(world, name, length, memory).play(0));
  await measure('send', (memory) => world[rank ? 'send' : 'recv'](memory.subarray(0, length), 1 - rank));
  return read;
}

/** The same for an allReduce of 64 KiB. */
export async function readShortInPlace({ world }) {
  const data = await world.allocate(Float32Array, roomFor(world, 2 ** 14));
  const before = borrowedBytes();
  await new Form(world, 'allReduce', 2 ** 14, data).play(0);
  return borrowedBytes() - before;
}

/** The engine copies by other means where two arrays lie so that memcpy would be slow. */
export async function gatherAtEveryOffset({ world, rank }) {
  const memory = new Uint8Array(2 ** 18);
  const noise = (seed, length) => Uint8Array.from({ length }, (_, index) => hash(seed, index));
  for (const length of [2048, 2049 + 64, 40_001]) {
    const parts = [noise(0, length), noise(1, length)];
    for (const offset of range(34)) {
      const input = memory.fill(0).subarray(5, 5 + length);
      // This rank's own block is that much further into its page than the input is.
      const start = 5 + 2 ** 17 + offset - rank * length;
      input.set(parts[rank]);
      const expected = memory.slice();
      for (const [owner, part] of parts.entries()) expected.set(part, start + owner * length);
      await world.allGather(memory.subarray(start, start + 2 * length), input);
      same(memory, expected, `${length} bytes at offset ${offset}`);
    }
  }
}

export async function freeWhileMapped({ world, state }) {
  const send = async () => {
    const data = await world.allocate(Uint8Array, 32 * MiB);
    state.call = world.prepare('allReduce', data.fill(world.rank + 1));
    assert.equal((await state.call.run()).at(-1), 3);
  };
  await send();
  gc();
  assert.ok(arenaBytes() >= 32 * MiB && borrowedBytes() >= 32 * MiB);
  assert.equal(state.call.runSync()[0], 6);
  await world.barrier();
  state.call = undefined;
  await collectUntil(() => arenaBytes() < MiB);
  await world.barrier();
  assert.ok(borrowedBytes() < MiB);
  assert.ok(bytesOf(await world.allocate(Uint8Array, 32 * MiB)).equals(Buffer.alloc(32 * MiB)));
}

export function prepareWithoutAwaiting({ world }) {
  for (let round = 0; round < 200; round++) world.prepare('allReduce', new Uint8Array(MiB)).runSync();
  gc();
  gc();
  assert.ok(process.memoryUsage().arrayBuffers < 100 * MiB);
}

/** Has a thread allocate an array and end. Gives what it posted, and how many more bytes the arenas then hold. */
export async function outliveThread({ allranks, require }, ending) {
  const store = new (require('@allranks/store').HashStore)();
  const options = { backend: 'shm', worldSize: 2, name: 'threads' };
  const before = arenaBytes();
  const workerData = { store: store.share(), options, ending };
  const thread = new Worker(new URL('../failures/thread.js', import.meta.url), { workerData });
  let posted;
  const ended = once(
    thread.on('message', (buffer) => (posted = buffer)),
    'exit',
  );
  const group = await allranks.init({ ...options, store, rank: 0 });
  await group.allReduce(new Float32Array(MiB));
  await ended;
  await group.close();
  await store.close();
  return { last: posted && new Float32Array(posted).at(-1), kept: arenaBytes() - before >= 4 * MiB };
}

export async function outliveEviction({ world, rank }) {
  const group = await world.split(0);
  // The second is staged, and so runs the cache's own plan.
  const arrays = [new Float32Array(67), new Float32Array(new ArrayBuffer(4 * 131, { maxByteLength: 999 }))];
  const calls = arrays.map((data) => group.prepare('allReduce', data));
  const spare = new Int8Array(2000);
  for (const length of range(2000)) group.prepare('allReduceCoalesced', [spare.subarray(0, length)]);
  group.prepare('allReduce', arrays[1]);
  gc();
  await sleep(10);
  for (const [index, data] of arrays.entries()) {
    data.set(block(rank, data.length));
    same(await calls[index].run(), sumOfBlocks(range(world.size), data.length));
  }
  await group.close();
  for (const { run } of calls) await assert.rejects(run(), { code: 'ERR_DIST_CLOSED' });
  await assert.rejects(group.allocate(Int8Array, 1), { code: 'ERR_DIST_CLOSED' });
}

/** Gives the `call` of each event. */
export async function describeLengths({ world }) {
  const calls = [];
  const listen = ({ phase, call }) => phase === 'start' && calls.push(call);
  const memory = new Float32Array(roomFor(world, 68));
  const early = world.prepare('allReduce', memory.subarray(0, 67));
  subscribe('allranks:operation', listen);
  for (const name of ['allReduce', 'allGather', 'reduceScatter', 'allToAll']) {
    const options = name === 'allToAll' ? { even: true } : {};
    for (const length of [66, 65]) await new Form(world, name, length, memory, options).play(0);
  }
  await early.run();
  unsubscribe('allranks:operation', listen);
  return calls;
}

/** Gives a digest of sums that round, for each transport and way to call. */
export async function roundedSums({ world, rank, allranks }) {
  const digests = [];
  for (const backend of ['shm', 'tcp', 'unix']) {
    const group = await world.newGroup(world.ranks, { backend });
    assert.equal(group.backend, backend);
    const allocated = await group.allocate(Float32Array, 70_001);
    const input = allocated.map((_, index) => hash(rank, index) / 3 ** (index % 7) - 1e6);
    for (const memory of [allocated, input.slice()]) {
      const digest = createHash('sha1');
      for (const algorithm of allranks.ALGORITHMS.allReduce.filter((name) => name !== 'twoRank')) {
        for (const data of [67, 5001, 70_001].map((length) => memory.subarray(0, length))) {
          memory.set(input);
          const args = [data, { algorithm, op: 'avg' }];
          await (memory === allocated ? group.prepare('allReduce', ...args).run() : group.allReduce(...args));
          digest.update(bytesOf(data));
        }
      }
      digests.push(digest.digest('hex'));
    }
    await group.close();
  }
  return digests;
}

export async function outliveGroup(context) {
  const { rank, failure } = context;
  const data = await context.world.allocate(Float32Array, 70_000);
  data.set(block(rank, data.length));
  const sum = sumOfBlocks([0, 1], data.length);
  same(await context.world.allReduce(data), sum);
  await failure(context.world.broadcast(data, { root: rank }));
  await context.world.close();
  gc();
  same(data, sum, 'after a failure and close');

  context.world = await context.allranks.init();
  data.set(block(rank + 2, data.length));
  same(await context.world.allReduce(data), sumOfBlocks([2, 3], data.length), 'in the next group');
}

export function detachWhenOptimised({ world }) {
  // After the first transfer, another no longer makes V8 discard its optimised code.
  const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });
  detach(new Int32Array(1));
  const arrays = [new Int32Array(2), new Int32Array(new ArrayBuffer(8, { maxByteLength: 16 }))];
  const calls = arrays.map((array) => world.prepare('allReduce', array));
  for (let round = 0; round < 40_000; round++) {
    calls[round % 2].runSync();
    world.allReduce(arrays[round % 2]).waitSync();
    world.allReduce(arrays[round % 2].subarray(0)).waitSync();
  }
  detach(arrays[0]);
  assert.throws(calls[0].run, /a prepared array has no memory/);
  assert.throws(() => world.allReduce(arrays[0]), /data has no memory/);
}
