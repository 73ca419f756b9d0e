import { existsSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks } from '../harness/prerequisites.js';
import { type Job, nodeBinary, startRanks } from '../harness/ranks.js';
import { faultySystem } from './preload.js';
import { ALL, NATIVE, over, start } from './setups.js';

const task = (name) => ({ module: new URL('./memory.js', import.meta.url), name });
const LOST = 'ERR_DIST_ARRAY_LOST';
// With a fixed threshold glibc unmaps every large block that is freed, so that a late access crashes.
const UNMAP_WHEN_FREED = { MALLOC_MMAP_THRESHOLD_: String(2 ** 17) };
const isResizable = (fate) => /shrunk|resizable/.test(fate);

/** The folder in which `.ci/run` has installed each Node.js: `npm install --prefix <folder>/26 node@26`. */
const installed = (major) => `${process.env.ALLRANKS_TEST_NODES}/${major}/node_modules/node/bin/node`;
const OTHER_NODES = [20, 22, 24, 26]
  .filter((major) => major !== Number.parseInt(process.versions.node, 10))
  .filter(
    (major) =>
      !lacks(`Node.js ${major} (set ALLRANKS_TEST_NODES as .ci/run does)`, existsSync(installed(major))),
  );
const NODES = [
  ['this Node.js', nodeBinary],
  ...OTHER_NODES.map((major) => [`Node.js ${major}`, installed(major)]),
];
const RUNTIMES = [
  ...NATIVE.map((backend) => [backend, 'this Node.js', nodeBinary]),
  ...OTHER_NODES.map((major) => ['shm', `Node.js ${major}`, installed(major)]),
];

const takingMemory = (backend, node, env = {}) =>
  over(backend, { node, execArgv: ['--expose-gc'], env: { ...UNMAP_WHEN_FREED, ...env } });

/** @param isCopied - Whether the engine gets a copy of memory with this fate. */
function testLosses(getJob: () => Job, backend: string, isCopied: (fate: string) => boolean) {
  const outcomeOf = (fate) => (isCopied(fate) && !fate.includes('collected') ? LOST : 'done');

  test('an array that is taken from under a collective spoils nothing', async () => {
    const [loser, peer] = await getJob().run(task('duringAllReduce'));
    expect(Object.keys(loser).length).toBeGreaterThanOrEqual(9);
    for (const fate in loser) expect([loser[fate], peer[fate]], fate).toEqual([outcomeOf(fate), true]);
  });

  test('nor does one that is taken from under a buffer or a remote key', async () => {
    const [loser, peer] = await getJob().run(task('duringTransfers'), backend);
    expect(Object.keys(loser).length).toBeGreaterThanOrEqual(9);
    for (const fate in loser) {
      const [recv, exposed] = [outcomeOf(fate), isCopied(fate) ? 'TypeError' : 'done'];
      expect(loser[fate], fate).toEqual({ send: 'done', recv, remoteKey: exposed, recvBuffer: exposed });
      expect(peer[fate], fate).toEqual({ send: true, recv: true, remoteKey: true, recvBuffer: true });
    }
  });
}

describe.each([
  ['tcp', 'no backing stores'],
  ['shm', 'backing stores that hold nothing'],
] as const)('over %s on a runtime with %s', (backend, fault) => {
  let job: Job;
  beforeAll(async () => {
    const node = OTHER_NODES.includes(26) ? installed(26) : nodeBinary;
    job = await startRanks(2, takingMemory(backend, node, faultySystem(fault).env));
  });
  afterAll(() => job.close());

  testLosses(
    () => job,
    backend,
    (fate) => !fate.includes('shared'),
  );
});

describe.each(RUNTIMES)('over %s on %s', (backend, _, node) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, takingMemory(backend, node));
  });
  afterAll(() => job.close());

  testLosses(() => job, backend, isResizable);
});

test.each(OTHER_NODES.filter((major) => major > 20))(
  'on Node.js %i, transfers do what they did before the engine started',
  async (major) => {
    const job = await start(1, 'tcp', { node: installed(major), init: false });
    const [[before, after]] = await job.run(async ({ require }) => {
      const outcomes = () =>
        ['transfer', 'transferToFixedLength'].flatMap((name) => {
          const { value: method, ...flags } = Object.getOwnPropertyDescriptor(ArrayBuffer.prototype, name);
          const attempts = [undefined, { maxByteLength: 8 }].flatMap((options) =>
            [undefined, 0, 2, 4, '6', 2.5, 9, -1].map((length) => {
              const buffer = new ArrayBuffer(4, options);
              new Uint8Array(buffer).set([1, 2, 3, 4]);
              try {
                const moved = buffer[name](length);
                return [[...new Uint8Array(moved)], moved.resizable, buffer.detached];
              } catch (error) {
                return [error.name, buffer.detached];
              }
            }),
          );
          return [method.name, method.length, flags, attempts];
        });
      const before = outcomes();
      await require('@allranks/core').createDevice('tcp', { reach: 'host' });
      return [before, outcomes()];
    });
    expect(after).toEqual(before);
  },
);

describe.each(RUNTIMES)('over %s on %s', (backend, _, node) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, takingMemory(backend, node));
  });
  afterAll(() => job.close());

  test.each([
    ['terminate in mid-operation', 'ERR_DIST_PEER_DIED'],
    ['terminate in waitSync', 'ERR_DIST_PEER_DIED'],
    ...(backend === 'shm' ? ['mid-operation', 'runSync'] : []).map((place) => [
      `terminate in ${place} on allocated arrays`,
      'ERR_DIST_PEER_DIED',
    ]),
    ['throw', 'ERR_DIST_PEER_DIED'],
    ['exit', 'ERR_DIST_PEER_LEFT'],
  ])('a worker thread that ends by %s gives its peer %s', async (ending, code) => {
    expect(await job.ranks[0].run(task('besideThread'), backend, ending)).toMatchObject({
      code,
      ranks: [1],
    });
  });

  test('threads load and unload the engine again and again, and leave nothing behind', async () => {
    const host = await start(1, backend, { node, init: false, launcher: false });
    const [counts] = await host.run(task('loadAndUnload'), backend, 7);
    expect(counts.at(-1)).toEqual(counts[0]);
  });
});

test('over a transport in TypeScript, an array that is taken away gives an error or the right result', async () => {
  const job = await start(2, 'unix', { execArgv: ['--expose-gc'] });
  const outcomes = await job.run(async ({ world, rank }) => {
    const group = await world.split(0);
    const data = new Int32Array(2 ** 20).fill(rank + 1);
    if (rank === 1) await world.barrier();
    const work = group.allReduce(data);
    if (rank === 0) structuredClone(data.buffer, { transfer: [data.buffer] });
    const outcome = work.then(
      () => data.every((value) => value === 3),
      ({ code }) => code.startsWith('ERR_DIST_'),
    );
    if (rank === 0) await world.barrier();
    return [await outcome, (await world.allReduce(Int8Array.of(1)))[0]];
  });
  expect(outcomes).toEqual(Array(2).fill([true, 2]));
});

test.each(NODES)('also where the code has been optimised, on %s', async (_, node) => {
  const job = await start(1, 'unix', { node, init: false, execArgv: ['--no-concurrent-recompilation'] });
  const [{ get, send }] = await job.run(task('afterOptimising'), 'unix');
  expect([get.code, send.code]).toEqual(['ERR_DIST_REMOTE_ACCESS', 'ERR_DIST_CANCELLED']);
  expect(send.message).toMatch(/its array was detached/);
});

test.each(ALL)(
  'process.exit in mid-operation over %s ends cleanly, and the peer is told',
  async (backend) => {
    const job = await start(4, backend);
    // All finish this first: a rank that was still in a call of the world would hear of the other pair's exit.
    await job.run(async ({ world, rank, state }) => {
      state.group = await world.split(rank >> 1);
    });
    const outcomes = await job.settle(async ({ state: { group }, rank, failure }) => {
      const data = new Float32Array(2 ** 22);
      const works = Array.from({ length: 1000 }, () => group.allReduce(data));
      const error = failure(Promise.all(works));
      if (rank % 2 === 0) return error;
      await works[0];
      process.exit(rank === 1 ? 0 : 7);
    });
    expect(await Promise.all([job.ranks[1].exited, job.ranks[3].exited])).toEqual([
      { code: 0, signal: null },
      { code: 7, signal: null },
    ]);
    expect(outcomes[0].value).toMatchObject({ name: 'DistNetworkError', ranks: [1] });
    expect(outcomes[2].value).toMatchObject({ code: 'ERR_DIST_PEER_DIED', ranks: [3] });
  },
);
