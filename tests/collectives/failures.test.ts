import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';

const SETUPS = [
  ['tcp', { backend: 'tcp' }],
  ['the portable executor', { backend: 'unix' }],
  ['two interfaces', { backend: 'tcp', env: { ALLRANKS_SOCKET_IFNAME: 'lo,lo' } }],
];

// Each is called as (group, odd), where `odd` is true on rank 2 alone.
const MISMATCHES = [
  ['length', (g, odd) => g.allReduce(new Float32Array(odd ? 5 : 4)), ['float32[4]', 'float32[5]']],
  [
    'length, and so of algorithm',
    (g, odd) => g.allReduce(new Float32Array(odd ? 1e6 : 0)),
    ['float32[0]', 'float32[1000000]'],
  ],
  [
    'type',
    (g, odd) => g.allReduce(odd ? new Int32Array(4) : new Float32Array(4)),
    ['int32[4]', 'float32[4]'],
  ],
  ['op', (g, odd) => g.allReduce(new Float32Array(4), { op: odd ? 'avg' : 'sum' }), ['op avg', 'op sum']],
  ['root', (g, odd) => g.broadcast(new Int8Array(4), { root: odd ? 2 : 0 }), ['root 2', 'root 0']],
  [
    'collective',
    (g, odd) => (odd ? g.monitoredBarrier() : g.barrier()),
    ['monitoredBarrier()', ' barrier()'],
  ],
  ['scan', (g, odd) => g.scan(new Int8Array(1), { exclusive: odd }), ['exclusive scan(', 'called scan(']],
  [
    'object call',
    (g, odd) => (odd ? g.broadcast(new Float64Array(1)) : g.broadcastObject(1)),
    ['broadcastObject', 'float64[1]'],
  ],
  ['algorithm', (g, odd) => g.barrier({ algorithm: odd ? 'star' : 'dissemination' }), ['algorithm star']],
  [
    'coalesced lengths',
    (g, odd) => g.allReduceCoalesced((odd ? [1, 3] : [2, 2]).map((length) => new Int8Array(length))),
    ['blocks of different lengths'],
  ],
  [
    'block length',
    (g, odd) => g.gather(g.rank ? null : new Int8Array(6), new Int8Array(odd ? 1 : 2)),
    ['gather(int8'],
  ],
  ['members', (g, odd) => g.newGroup(odd ? [0, 2] : [0, 1]), ['different ranks or options']],
];

describe.each(SETUPS)('over %s', (_, options) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(3, options);
  });
  afterAll(() => job.close());

  /** Gives each rank a fresh `state.group`, so that the world outlives the failure. */
  const renew = () =>
    job.run(async ({ world, state }) => {
      await state.group?.close();
      state.group = await world.split(0);
    });

  test.each(MISMATCHES)(
    'a mismatch of %s fails on every rank and shows both calls',
    async (_, call, phrases) => {
      await renew();
      const errors = await job.run(async ({ state: { group }, rank, failure }, source) => {
        const first = await failure(new Function(`return ${source}`)()(group, rank === 2));
        return [first, await failure(group.barrier())];
      }, String(call));
      for (const [first, later] of errors) {
        expect(first).toMatchObject({ name: 'DistMismatchError', ranks: expect.arrayContaining([2]) });
        for (const phrase of phrases) expect(first.message).toContain(phrase);
        expect(later.name).toBe('DistMismatchError');
      }
    },
  );

  test('a mismatch is also what pending receives fail with', async () => {
    await renew();
    const errors = await job.run(({ state: { group }, rank, failure }) => {
      const receives = [0, 1].map((tag) => group.recv(new Int8Array(1), 'any', { tag }));
      return Promise.all([...receives, group.allReduce(new Int8Array(rank === 2 ? 5 : 4))].map(failure));
    });
    const mismatch = { name: 'DistMismatchError', message: expect.stringContaining('int8[5]') };
    expect(errors.flat()).toMatchObject(Array(9).fill(mismatch));
  });

  test('a timeout names the absent ranks by their global numbers, and what they did last', async () => {
    const errors = await job.run(async ({ world, rank, failure }) => {
      const group = await world.split(0, -rank, { name: 'slow' });
      for (const _ of [0, 1]) await group.broadcast(new Uint8Array(7), { root: 1 });
      await world.barrier();
      const error =
        rank === 0
          ? undefined
          : await failure(group.allReduce(new Float32Array(2), { timeout: rank === 2 ? 2000 : 60_000 }));
      await world.barrier();
      await group.close();
      return error;
    });
    expect(errors.slice(1)).toMatchObject(Array(2).fill({ name: 'DistTimeoutError', ranks: [0] }));
    expect(errors[2].message).toMatch(
      /^Rank 2: allReduce\(float32\[2\], op sum\) in group 'slow' \(where it is rank 0\) failed.*rank 0 last finished broadcast\(uint8\[7\], root 1\)/,
    );
  });

  test.each([
    [undefined, [1, 2]],
    [false, [1]],
  ])('monitoredBarrier with waitAllRanks %s names %j', async (waitAllRanks, ranks) => {
    await renew();
    const late = ({ state, failure }, options) => failure(state.group.monitoredBarrier(options));
    expect(await job.ranks[0].run(late, { timeout: 50, waitAllRanks })).toMatchObject({
      name: 'DistTimeoutError',
      ranks,
    });
  });

  test.each(['allReduce', 'allGatherObject'])(
    'a signal ends %s with its reason, and aborts the group',
    async (method) => {
      for (const delay of [0, 30]) {
        await renew();
        const errors = await job.run(
          async ({ state: { group }, world, rank, failure }, method, delay) => {
            const signal = delay ? AbortSignal.timeout(delay) : AbortSignal.abort(new RangeError('enough'));
            const call = () => failure(group[method](new Int8Array(1), rank === 1 ? { signal } : {}));
            const error = rank === 0 ? undefined : await call();
            await world.barrier();
            return error ?? call();
          },
          method,
          delay,
        );
        const aborted = { code: 'ERR_DIST_ABORTED' };
        expect(errors).toMatchObject([
          aborted,
          { name: delay ? 'TimeoutError' : 'RangeError' },
          { ...aborted, ranks: [1] },
        ]);
      }
    },
  );

  test('abort fails what is pending on all ranks, with the reason', async () => {
    await renew();
    const errors = await job.run(({ state: { group }, rank, failure }) => {
      const pending = failure(group.recv(new Int8Array(1), 'any'));
      if (rank === 2) group.abort(new Error('the loss is NaN'));
      return pending;
    });
    expect(errors).toMatchObject(
      Array(3).fill({
        code: 'ERR_DIST_ABORTED',
        ranks: [2],
        message: expect.stringContaining('loss is NaN'),
      }),
    );
  });

  test('a killed rank is named by the survivors, and a group without it goes on', async () => {
    await job.run(async ({ world, state }) => {
      state.pair = await world.newGroup([0, 2]);
    });
    const survive = async ({ world, state, failure }) => {
      const errors = await Promise.all([
        failure(world.allReduce(new Float32Array(1e6))),
        failure(world.recvObject(1)),
      ]);
      await state.pair.barrier();
      await world.close();
      return errors;
    };
    const survivors = Promise.all([0, 2].map((rank) => job.ranks[rank].run(survive)));
    job.ranks[1].kill();
    expect((await survivors).flat()).toMatchObject(Array(4).fill({ name: 'DistNetworkError', ranks: [1] }));
  });
});

test('a failure is an unhandled rejection exactly if nobody has handled it', async () => {
  const job = await startRanks(1);
  onTestFinished(() => job.close());
  const [tags] = await job.run(async ({ world, sleep, failure }) => {
    const seen = [];
    process.on('unhandledRejection', (error) => seen.push(Number(/tag (\d)/.exec(error.message)[1])));
    const doomed = (tag, timeout = 20) => world.recv(new Int8Array(1), 0, { tag, timeout });
    const works = [
      doomed(1),
      doomed(2),
      doomed(3, Infinity),
      doomed(4),
      world.recvObject(0, { tag: 5, timeout: 20 }),
    ];
    works[1].catch(() => {});
    await Promise.all([failure(works[2].wait(0)), failure(works[3].wait(60_000))]);
    world.abort('enough');
    await world.close();
    await sleep(10);
    return seen.sort();
  });
  expect(tags).toEqual([1, 3, 5]);
});
