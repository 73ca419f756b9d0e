import * as allranks from '@allranks/collectives';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import { cases } from './cases.js';

const RUN_CASE = { module: new URL('cases.js', import.meta.url), name: 'runCase' };
const inWords = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const named = Object.keys(cases).map((name) => [inWords(name), name]);
const STORE_BACKEND = ['tsx', '../backends/store-backend.ts'].flatMap((name) => [
  '--import',
  import.meta.resolve(name),
]);

describe.each([1, 2, 5])('%i ranks in one thread', (size) => {
  test.each(named)('%s', (_words, name) => allranks.runLocal(size, cases[name]));
});

describe.each([
  { size: 3, backend: 'shm' },
  { size: 2, backend: 'tcp', env: { ALLRANKS_DEBUG: 'detail' } },
  { size: 2, backend: 'store', execArgv: STORE_BACKEND },
])('$size ranks over $backend', ({ size, ...options }) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(size, options);
  });
  afterAll(() => job?.close());

  test.each(named)('%s', (_words, name) => job.run(RUN_CASE, name));

  if (options.backend !== 'shm') return;
  test('the calls can block, and are named where ranks make different ones', async () => {
    const results = await job.run(async ({ world, rank, failure }) => {
      const rows = { indices: Int32Array.of(7), values: Float32Array.of(rank) };
      const group = await world.newGroup(world.ranks);
      return [
        world.allReduceObject(rank + 1, (a, b) => a * b).waitSync(),
        world.allToAllObject([0, 1, 2].map(() => new Float64Array(50_000).fill(rank))).waitSync()[2][49_999],
        world.allReduceSparse(rows).waitSync().values[0],
        (await failure(rank ? group.allReduceSparse(rows) : group.allReduceObject(1, Math.max))).message,
      ];
    });
    const mismatch = expect.stringMatching(/rank 0 called allReduceObject\(\).* called allReduceSparse\(\)/);
    expect(results).toEqual(Array(3).fill([6, 2, 3, mismatch]));
  });

  test('a loop that never awaits uses the memory of its copies again', async () => {
    const growths = await job.run(({ world, rank }) => {
      const value = rank === 0 ? null : Array.from({ length: 300 }, () => new Uint8Array(2 ** 17));
      const sizes = [1, 2, 3, 4, 5].map(() => {
        world.gatherObject(value).waitSync();
        return process.memoryUsage().arrayBuffers;
      });
      return sizes[4] - sizes[0];
    });
    expect(Math.max(...growths.slice(1))).toBeLessThan(2 ** 22);
  });

  test('a rank that stalls in combine is named by the timeout, and one that dies there as dead', async () => {
    const [stalling, ...others] = job.ranks.toReversed();
    const stalled = await job.run(async ({ world, rank, failure }) => {
      const group = await world.newGroup(world.ranks);
      await group.barrier();
      const sum = (a, b) => {
        if (rank === 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
        return a + b;
      };
      return failure(group.allReduceObject(1, sum, { timeout: 700 }));
    });
    expect(stalled.filter(({ name }) => name === 'DistTimeoutError')).toContainEqual(
      expect.objectContaining({ ranks: [2] }),
    );

    void stalling.settle(({ world }) => world.allReduceObject(1, () => process.kill(process.pid, 'SIGKILL')));
    const errors = await Promise.all(
      others.map((each) => each.run(({ world, failure }) => failure(world.allReduceObject(1, Math.max)))),
    );
    for (const error of errors)
      expect(error).toMatchObject({
        name: 'DistNetworkError',
        ranks: [2],
        message: expect.stringContaining('allReduceObject'),
      });
  });
});
