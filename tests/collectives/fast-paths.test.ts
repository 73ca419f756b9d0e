// What allocated arrays, prepared calls and shared plans do beyond giving right results, which the suite checks.
import { availableParallelism } from 'node:os';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, runRanks, startRanks } from '../harness/ranks.js';
import { prepared } from './cases/prepared.js';

const MiB = 2 ** 20;
const task = (name) => ({ module: new URL('./fast-paths.js', import.meta.url), name });

describe('two ranks over shm', () => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, { backend: 'shm', execArgv: ['--expose-gc'] });
  });
  afterAll(() => job.close());

  test('read allocated arrays where they lie, through a read-only mapping', async () => {
    const [zero, one] = await job.run(task('readInPlace'));
    const { ordinary, ...calls } = zero;
    expect([ordinary, one.ordinary]).toEqual([0, 0]);
    for (const name in calls) expect(Math.max(zero[name], one[name]), name).toBeGreaterThanOrEqual(MiB);
  });

  test.skipIf(availableParallelism() < 2)('do that for halves of 32 KiB, having a core each', async () => {
    const read = await runRanks(2, task('readShortInPlace'), { backend: 'shm' });
    expect(Math.min(...read)).toBeGreaterThanOrEqual(2 ** 15);
  });

  test('copy a block whatever its place in a page', () => job.run(task('gatherAtEveryOffset')));

  test('get memory back when an array and its prepared call are collected, though the peer maps it', () =>
    job.run(task('freeWhileMapped')));

  // With a core for each, they wait inside the call, which larger groups do not.
  test.each(Object.keys(prepared))('%s', (name) =>
    job.run({ module: new URL('./cases/index.js', import.meta.url), name: 'runCase' }, name),
  );

  test('keep a prepared call whose plan has left the cache, until the group closes', () =>
    job.run(task('outliveEviction')));

  test('hold no array of a prepared call that is dropped, in a loop that never awaits', () =>
    job.run(task('prepareWithoutAwaiting')));

  test("free a thread's allocated array when it ends, unless that has gone to another thread", async () => {
    expect(await job.run(task('outliveThread'), 'return allocated')).toEqual(Array(2).fill({ kept: false }));
    expect(await job.run(task('outliveThread'), 'hand over allocated')).toEqual(
      Array(2).fill({ last: 7, kept: true }),
    );
  });

  test('resume in the order of their calls where only the later one finished at once', () =>
    job.run(async ({ world, rank, assert, sleep }) => {
      const [first, second] = [Int32Array.of(1), Int32Array.of(2)];
      if (rank === 1) await sleep(20);
      const works = [world.allReduce(first)];
      while (rank === 0 && !works[0].isCompleted());
      if (rank === 0) await sleep(20);
      works.push(world.allReduce(second));
      const resumed = [];
      await Promise.all(works.map(async (work) => resumed.push(await work)));
      assert.deepEqual(resumed, [first, second]);
    }));

  test('report the true length of a call that shares its plan', async () => {
    const [calls] = await job.run(task('describeLengths'));
    expect(calls).toEqual([
      'allReduce(float32[66], op sum)',
      'allReduce(float32[65], op sum)',
      'allGather(float32[132])',
      'allGather(float32[130])',
      'reduceScatter(float32[132], op sum)',
      'reduceScatter(float32[130], op sum)',
      'allToAll(float32[132])',
      'allToAll(float32[130])',
      'allReduce(float32[67], op sum)',
    ]);
  });

  test('get a real promise with all of Work from a call that finishes at once', () =>
    job.run(async ({ world, rank, assert, require, sleep }) => {
      const alone = await world.split(rank);
      const data = Int32Array.of(rank + 5);
      const { run } = alone.prepare('allReduce', data);
      for (const start of [run, () => alone.allReduce(data)]) {
        let work = start();
        // One that is due to let the event loop run is not, nor is any while that one has not been awaited.
        for (let tries = 0; tries < 100 && !(work instanceof Promise); tries++) {
          await work;
          await sleep(1);
          work = start();
        }
        assert.ok(require('node:util').types.isPromise(work));
        assert.deepEqual([work.isCompleted(), work.isSuccess(), work.exception()], [true, true, undefined]);
        for (const result of [work.result(), work.waitSync(), await work.wait(1), await work])
          assert.equal(result, data);
        assert.match(require('node:util').inspect(work), /^Work .*allReduce\(int32\[1\].*succeeded/);
        assert.throws(() => work.waitSync(-1), RangeError);
      }
      await alone.close();
    }));

  test('keep an allocated array through a failure and close, and use it in the next group', () =>
    job.run(task('outliveGroup')));
});

test('a detached array is refused by optimised code that has seen a resizable buffer', () =>
  runRanks(1, task('detachWhenOptimised'), { backend: 'shm', execArgv: ['--no-concurrent-recompilation'] }));

test('sums have the same bits on all ranks and executors, allocated and prepared or not', async () => {
  const options = { backend: 'tcp', env: { ALLRANKS_CHUNK_BYTES: '65536' } };
  const digests = (await runRanks(3, task('roundedSums'), options)).flat();
  expect(digests).toEqual(Array(18).fill(digests[0]));
});
