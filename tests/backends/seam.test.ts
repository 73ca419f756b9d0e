// What is written once above the backend seam, on a backend that has only a few primitives.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { type Job, runRanks, startRanks } from '../harness/ranks.js';
import * as reducerCases from '../training/reducer-cases.js';

const execArgv = [
  '--import',
  import.meta.resolve('tsx'),
  '--import',
  new URL('store-backend.ts', import.meta.url).href,
];
const RUN_CASE = { module: new URL('../collectives/cases/index.js', import.meta.url), name: 'runCase' };
const REDUCER = new URL('../training/reducer-cases.js', import.meta.url);

describe('a registered backend', () => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(4, { backend: 'Store', execArgv });
  });
  afterAll(() => job?.close());

  test.each([
    'ranks may mix flat and list forms, in place or not',
    'a receive takes from any rank, itself included, or only from those of a list',
    'a batch starts all its sends and receives',
    'a wait that times out leaves its operation running',
    'object collectives carry structured values of any size',
    'object collectives keep their place, whether or not a rank waits for each',
    'objects arrive in the order of the calls, beside plain messages of the same tag',
    'newGroup sorts its ranks unless told not to, and translates them',
    'with localSync only the members call, as often as they like',
    'split orders by key and then by rank, and keeps its place among other calls',
    'allocated arrays are sent and received',
    'allocate gives zeroed arrays of every type, and of any length on each rank',
    'close finishes pending work, and refuses more',
    'a mesh has a group along each dimension, and sub-meshes',
  ])('%s', (name) => job.run(RUN_CASE, name, false));

  test.each(Object.keys(reducerCases).filter((name) => !name.startsWith('blocking')))(
    'GradientReducer %s',
    (name) => job.run({ module: REDUCER, name }),
  );

  test('gives the group its name, hosts and store', async () => {
    const facts = await job.run(async ({ world, allranks }) => {
      if (world.rank === 2) await world.store.set('greeting', 'hello');
      const greeting = String(await world.store.get('greeting'));
      return [
        world.backend,
        world.localRank,
        world.localSize,
        greeting,
        await allranks.isBackendAvailable('store'),
      ];
    });
    expect(facts).toEqual([0, 1, 2, 3].map((rank) => ['store', rank, 4, 'hello', true]));
  });

  test('lists see the results of earlier collectives and are seen by later ones, with nothing awaited', async () => {
    const results = await job.run(async ({ world, rank }) => {
      const [a, b] = [Float32Array.of(rank, 1), Float32Array.of(10 * rank, 2)];
      const more = Array.from({ length: rank }, () => Float32Array.of(0, 100));
      await Promise.all([
        world.allReduce(a), // 6, 4
        world.allReduce([a, b, ...more]), // both 4 * 6 + 60, 4 * 4 + 4 * 2 + 6 * 100
        world.allReduce(b), // 336, 2496
        world.allReduce([a, b], { op: 'avg' }), // both 210, 1560
        world.allReduceCoalesced([a.subarray(1), new Float32Array(0), b]),
        world.broadcast(a.subarray(0, 1), { root: 3 }),
      ]);
      return [...a, ...b];
    });
    expect(results).toEqual(Array(4).fill([210, 6240, 840, 6240]));
  });

  test('is named in the refusal of all that it cannot do, and stays usable', async () => {
    const [refusals] = await job.run(async ({ world, failure, allranks }) => {
      const data = new Float32Array(4);
      const done = world.barrier();
      const errors = await Promise.all(
        [
          () => world.scan(data),
          () => world.allReduce(data, { op: allranks.premulSum(2) }),
          () => world.allReduce([new Int16Array(1), new Int16Array(1)]),
          () => world.allReduce(data, { algorithm: 'ring' }),
          () => done.waitSync(),
          () => world.stats(),
          () => world.shrink(),
          () => world.breakpoint(),
          () => world.split(0, 0, { backend: 'tcp' }),
        ].map(failure),
      );
      await world.barrier();
      return errors;
    });
    for (const { code, message } of refusals) {
      expect({ code, message }).toEqual({
        code: 'ERR_DIST_UNSUPPORTED',
        message: expect.stringContaining("the backend 'store'"),
      });
    }
    expect(refusals[0].message).toMatch(
      "scan: the backend 'store' has no collective 'scan'. It has barrier,",
    );
  });

  test('reports failures as the built-in one does, with global ranks', async () => {
    const errors = await job.run(async ({ world, rank, failure }) => {
      const group = await world.newGroup([3, 1], { sortRanks: false, name: 'pair' });
      if (!group) return null;
      if (rank === 3) group.abort('enough');
      const error = await failure(group.allReduce([Int32Array.of(1), Int32Array.of(2)]));
      await group.close();
      return error;
    });
    expect(errors[1]).toMatchObject({ code: 'ERR_DIST_ABORTED', ranks: [3] });
    expect(errors[1].message).toBe(
      "Rank 1: allReduce(int32[1], op sum) in group 'pair' failed: rank 3 aborted the group (enough).",
    );
  });

  test('a list that loses an array while it waits fails, and ends the group', async () => {
    const codes = await job.run(async ({ world, failure }) => {
      const group = await world.split(0);
      const [kept, lost] = [new Float32Array(4), new Float32Array(4)];
      const works = [group.allReduce(new Int32Array(1)), group.allReduce([kept, lost])];
      structuredClone(lost.buffer, { transfer: [lost.buffer] });
      const [, { reason }] = await Promise.allSettled(works);
      const next = await failure(group.barrier());
      await group.close();
      return [reason.message.includes('transferred'), next.code];
    });
    expect(codes).toEqual(Array(4).fill([true, 'ERR_DIST_ABORTED']));
  });

  test('with a format of its own gets the values themselves', async () => {
    const results = await job.run(async ({ world, rank, size }) => {
      const group = await world.split(0, 0, { backend: 'json' });
      const date = new Date(rank); // JSON makes it a string, as V8's format would not.
      const sent = group.sendObject(date, (rank + 1) % size, { tag: 7 });
      const values = await Promise.all([
        group.broadcastObject(date, { root: 2 }),
        group.allGatherObject(rank),
        group.gatherObject(10 * rank, { root: 1 }),
        group.scatterObject(['a', 'b', 'c', 'd'], { root: 3 }),
        group.recvObject('any', { tag: 7 }),
        group.recvObject(0, { signal: AbortSignal.abort('no') }).catch((reason) => reason),
      ]);
      await sent;
      await group.close();
      return values;
    });
    const iso = (time) => new Date(time).toJSON();
    for (const [rank, values] of results.entries()) {
      const source = (rank + 3) % 4;
      const gathered = rank === 1 ? [0, 10, 20, 30] : null;
      expect(values).toEqual([
        iso(2),
        [0, 1, 2, 3],
        gathered,
        'abcd'[rank],
        { source, value: iso(source) },
        'no',
      ]);
    }
  });

  test('may settle the barrier of newGroup out of turn, and a list still waits for earlier results', async () => {
    const results = await job.run(async ({ world, rank }) => {
      const group = await world.split(0, 0, { backend: 'json' });
      const [a, b] = [Int32Array.of(rank), Int32Array.of(1)];
      const first = group.allReduce(a);
      const own = await group.newGroup([0]);
      await Promise.all([first, group.allReduceCoalesced([a, b])]);
      await Promise.all([own?.close(), group.close()]);
      return [...a, ...b];
    });
    expect(results).toEqual(Array(4).fill([24, 4]));
  });

  test('the world closes, and the process joins again', async () => {
    const sums = await job.run(async ({ world, allranks, rank }) => {
      await world.close();
      const again = await allranks.init();
      const [sum] = await again.allReduce(Int32Array.of(rank));
      await again.close();
      return sum;
    });
    expect(sums).toEqual([6, 6, 6, 6]);
  });
});

test('a subgroup of the built-in backend can be on a registered one', async () => {
  const task = async ({ world }) => {
    const pair = await world.newGroup([0, 2], { backend: 'store' });
    return pair && [pair.backend, await pair.allGatherObject(world.rank)];
  };
  const pair = ['store', [0, 2]];
  expect(await runRanks(3, task, { backend: 'tcp', execArgv })).toEqual([pair, null, pair]);
});

test('operations on a registered backend are traced', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-trace-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const task = ({ world }) => world.allReduce(new Float32Array(3));
  await runRanks(2, task, { backend: 'store', execArgv, env: { ALLRANKS_TRACE: folder } });
  const traces = readdirSync(folder).map((file) =>
    readFileSync(join(folder, file), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
  expect(new Set(traces.map(([header]) => header.job)).size).toBe(1);
  const calls = traces.map((records) => records.flatMap(({ call }) => call ?? []));
  expect(calls).toEqual(Array(2).fill(['init()', 'allReduce(float32[3], op sum)']));
});

test('joining ends at its timeout or signal, also if the backend never answers', async () => {
  const task = async ({ allranks, failure, require }) => {
    require('@allranks/core').registerBackend({
      name: 'deaf',
      isAvailable: () => true,
      join: () => new Promise(() => {}),
    });
    const shared = { rank: 0, worldSize: 2, store: new (require('@allranks/store').HashStore)() };
    return Promise.all([
      failure(allranks.init({ ...shared, name: 'a', backend: 'store', timeout: 50 })),
      failure(allranks.init({ ...shared, name: 'b', backend: 'deaf', timeout: 50 })),
      failure(allranks.init({ ...shared, name: 'c', backend: 'store', signal: AbortSignal.timeout(50) })),
      failure(allranks.init({ ...shared, name: 'd', backend: 'store,tcp' })),
    ]);
  };
  const [errors] = await runRanks(1, task, { init: false, execArgv });
  expect(errors.map(({ name }) => name)).toEqual([
    'DistTimeoutError',
    'DistTimeoutError',
    'TimeoutError',
    'DistBackendError',
  ]);
  expect(errors[1].message).toMatch("the backend 'deaf' had not found all ranks after 50 ms");
  expect(errors[3].message).toMatch("'store' is a whole backend");
});
