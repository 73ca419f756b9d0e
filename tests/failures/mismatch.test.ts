import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import { ALL, on, over } from './setups.js';

const task = (name) => ({ module: new URL('./calls.js', import.meta.url), name });

describe.each(ALL)('five ranks over %s', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(5, over(backend));
  });
  afterAll(() => job.close());

  test('all fail, and show both calls, whichever two differ and whichever rank is the odd one', async () => {
    // The native transports share the code that compares calls, so three of them share the cases.
    const share = ['shm', 'tls', 'uv'].indexOf(backend);
    const counts = await job.run(task('everyTwoCalls'), ...(share < 0 ? [0, 1] : [share, 3]));
    expect(Math.min(...counts)).toBeGreaterThan(150);
  });

  test.each(['pairwise', 'paced'])(
    'differing splits fail the receiver and the group in %s, and spoil no result',
    async (algorithm) => {
      const cases = [
        [3, 2],
        [2, 3],
        [0, 2],
        [2, 0],
        [300_000, 0],
        [0, 300_000],
        [300_000, 300_001],
        [2 ** 18, 2 ** 19],
        [2 ** 19, 2 ** 18],
      ];
      const mismatch = {
        name: 'DistMismatchError',
        ranks: [1, 3],
        message: expect.stringContaining('allToAll('),
      };
      for (const [rank, outcomes] of (await job.run(task('differentSplits'), cases, algorithm)).entries()) {
        for (const [index, { first, next }] of outcomes.entries()) {
          const story = `rank ${rank}, ${cases[index].join(' for ')}`;
          if (rank === 3 || first !== 'right') expect(first, story).toMatchObject(mismatch);
          expect(next, story).toMatchObject(mismatch);
        }
      }
    },
  );

  test('blocks that differ and have the same total fail all', async () => {
    const errors = (await job.run(task('differentBlocks'))).flat();
    expect(errors).toMatchObject(Array(15).fill({ name: 'DistMismatchError' }));
  });

  test('a timeout names exactly the ranks that had not entered, and what each did last', async () => {
    const outcomes = await job.run(async ({ world, rank, failure }) => {
      const [fresh, used, stuck] = [await world.split(0), await world.split(0), await world.split(0)];
      await used.reduce(new Int16Array(3), { root: 1, op: 'min' });
      // Rank 0 never calls this one, and only rank 1 calls the next.
      if (rank !== 0) stuck.allReduce(new Int8Array(9)).catch(() => {});
      // Rank 1 starts its clocks only once the others have made their calls.
      if (rank === 1) await world.barrier();
      const options = { timeout: rank === 1 ? 500 : Infinity };
      const works = [];
      if (rank !== 2) works.push(fresh.barrier(options));
      if (rank === 1 || rank === 2 || rank === 4)
        works.push(used.allReduce(new Float32Array(2 ** 20), options));
      const failures = Promise.all(works.map(failure));
      if (rank !== 1) await world.barrier();
      const errors = await failures;
      if (rank === 1) errors.push(await failure(stuck.barrier(options)));
      await world.barrier();
      await Promise.all([fresh, used, stuck].map((group) => group.close()));
      return errors;
    });
    const timeout = (ranks, text) => ({
      name: 'DistTimeoutError',
      ranks,
      message: expect.stringContaining(text),
    });
    const fresh = timeout([2], 'rank 2 had called no collective in this group');
    const used = timeout([0, 3], 'ranks 0, 3 last finished reduce(int16[3], op min, root 1)');
    const stuck = timeout([0, 2, 3, 4], 'ranks 2, 3, 4 had not finished allReduce(int8[9], op sum)');
    expect(outcomes).toMatchObject([[fresh], [fresh, used, stuck], [used], [fresh], [fresh, used]]);
  });

  test('ranks that crash on a mismatch do not hide it from one that comes later', async () => {
    const early = job.ranks.slice(0, 4);
    await job.run(({ world }) => world.barrier());
    for (const rank of early) {
      rank.settle(({ world, rank }) =>
        world.allReduce(new Int8Array(rank ? 1 : 2)).catch(() => process.exit(1)),
      );
    }
    await Promise.all(early.map((rank) => rank.exited));
    const [error] = await on([job.ranks[4]], ({ world, failure }) =>
      failure(world.allReduce(new Int8Array(1))),
    );
    expect(error).toMatchObject({ name: 'DistMismatchError', ranks: expect.arrayContaining([0]) });
  });
});
