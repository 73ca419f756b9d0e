import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { redisForTest } from '../../packages/store/test/processes.js';
import { start } from '../failures/setups.js';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { freePort } from '../harness/ports.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { scratchFolder, trace } from '../observe/command.js';
import {
  admit,
  all,
  expectWorld,
  growWorld,
  joinLate,
  keysOf,
  killAll,
  shrinkWorld,
  untilWaiting,
} from './newcomers.js';

/** A task: waits for the signal of a group that does nothing. */
const awaitSignal = async ({ world, require }) => {
  if (!world.signal.aborted) await require('node:events').once(world.signal, 'abort');
  const { name, code, ranks, message } = world.signal.reason;
  return { name, code, ranks, message };
};

/** Replaces rank 1 of 2, and then rank 0. Rank 0 is spared where it hosts the store. */
async function replaceRanks(job, init = {}, spared = false) {
  const [first, second] = job.ranks;
  const third = await admit(job, [first, second], init);
  await expectWorld([first, second, third], [0, 1, 2]);
  const signals = all([first, third], awaitSignal);
  await killAll(second);
  for (const reason of await signals) expect(reason).toMatchObject({ name: 'DistNetworkError', ranks: [1] });
  await all([first, third], shrinkWorld);
  const fourth = await admit(job, [first, third], init);
  await expectWorld([first, third, fourth], [0, 2, 3]);

  // From here a context's numbers are not the global ones.
  const [victim, rest, ranks] = spared ? [third, [first, fourth], [0, 3]] : [first, [third, fourth], [2, 3]];
  await killAll(victim);
  const errors = await all(rest, ({ world, failure }) => failure(world.barrier()));
  for (const [index, error] of errors.entries()) {
    expect(error).toMatchObject({ code: 'ERR_DIST_PEER_DIED', ranks: [victim.rank] });
    expect(error.message).toMatch(RegExp(`^Rank ${ranks[index]}: .* rank ${victim.rank} died`));
  }
  await all(rest, shrinkWorld);
  await expectWorld(rest, ranks);
  return rest;
}

test.each([
  ['tcp', {}],
  ['shm', {}],
  ['tls', {}],
  ['uv', {}],
  ['net', {}],
  ['auto', { connect: 'lazy' }],
  ['net', { connect: 'lazy' }],
  ['unix', {}],
])('ranks are replaced on %s %o, and idle ones hear of each death', async (backend, init) => {
  const job = await start(2, backend, { init, env: { ALLRANKS_SECRET: 'shared' } });
  const rest = await replaceRanks(job);
  await all(rest, ({ world }) => world.close());
  expect(await keysOf(job, /late\/(ticket|stage|invitation)|setup\/(?!2\/)/)).toEqual([]);
});

describe('the store may be', () => {
  const meetIn = async (initMethod, spared = false) => {
    const init = (rank) => ({ initMethod, rank, worldSize: 2 });
    const job = await start(2, 'auto', { launcher: false, init: false });
    await Promise.all(job.ranks.map((each) => each.run(joinLate, { ...init(each.rank), late: false })));
    await replaceRanks(job, { initMethod }, spared);
  };
  test('a file', () => meetIn(pathToFileURL(join(scratchFolder(), 'store')).href));
  test('hosted by rank 0', async () => meetIn(`tcp://127.0.0.1:${await freePort()}`, true));
  test.skipIf(lacksCommand('redis-server'))('Redis, in a namespace', async () => {
    const redis = await redisForTest();
    await meetIn(`${redis.url}?namespace=seven`);
    expect(redis.cli('keys', '*')).toBe('allranks:1:seven');
  });
});

test.skipIf(lacksNamespaces())('a group on one host grows to a second, with shm inside each', async () => {
  const { hosts, destroy } = createNetwork(2);
  onTestFinished(destroy);
  const initMethod = `tcp://${hosts[0].address}:29500`;
  const job = await start(2, 'auto', { launcher: false, init: false, prefix: () => hosts[0].prefix });
  const members = [...job.ranks];
  await Promise.all(
    members.map((each) => each.run(joinLate, { initMethod, rank: each.rank, worldSize: 2, late: false })),
  );
  for (const _ of [2, 3])
    members.push(await admit(job, members, { initMethod }, { prefix: () => hosts[1].prefix }));
  await expectWorld(members, [0, 1, 2, 3]);
  const places = await all(members, ({ world }) => [
    world.localRank,
    world.stats().peers.map(({ transport }) => transport),
  ]);
  expect(places[3]).toEqual([1, expect.arrayContaining(['tcp', 'shm'])]);
});

test('a world of one grows under a launcher, with its keys, and takes a transport that all have', async () => {
  const job = await start(1, 'auto');
  const [first] = job.ranks;
  await first.run(({ world }) => world.store.set('early', 'kept'));
  const second = await admit(job, [first]);
  expect(await second.run(async ({ world }) => String(await world.store.get('early')))).toBe('kept');
  const third = await admit(job, [first, second], {}, { execArgv: ['--no-addons'] });
  await expectWorld([first, second, third], [0, 1, 2]);
  expect(await job.run(({ world }) => world.backend)).toEqual(['net', 'net', 'net']);
});

test('the grown group takes the place of the old, and has subgroups, meshes and traces', async () => {
  const folder = scratchFolder();
  const port = await freePort();
  const env = (rank) => ({ ALLRANKS_TRACE: folder, ALLRANKS_DEBUG: rank === 1 ? 'detail' : undefined });
  const job = await start(3, 'tcp', { env, init: false });
  // One port serves the old group and the new.
  await Promise.all(
    job.ranks.map((each) =>
      each.run(joinLate, { late: false, transports: each.rank ? {} : { tcp: { port } } }),
    ),
  );
  const [first, second, third] = job.ranks;
  await job.run(async ({ world, state }) => {
    state.pair = await world.newGroup([0, 2]);
  });
  await killAll(second);
  await all([first, third], shrinkWorld);
  await all([first, third], async ({ world, state, failure }) => {
    await world.store.set('key', 'value');
    Object.assign(state, { old: world, unanswered: failure(world.recv(new Int32Array(1), 'any')) });
  });
  const newcomers = [job.add(), job.add()];
  await Promise.all([all(newcomers, joinLate), all([first, third], growWorld, { minSize: 4 })]);
  const members = [first, third, ...newcomers];

  const olds = await all([first, third], async ({ world, state, allranks, failure }) => ({
    named: allranks.getGroup() === world && (await state.old.shrink()) === world,
    closed: [(await failure(state.old.barrier())).code, (await failure(state.old.grow())).code],
    ended: [state.old.signal.aborted, world.signal.aborted, (await state.unanswered).code],
    pair: await state.pair.allGatherObject(world.rank),
  }));
  const closed = ['ERR_DIST_CLOSED', 'ERR_DIST_CLOSED'];
  for (const old of olds)
    expect(old).toEqual({ named: true, closed, ended: [true, false, 'ERR_DIST_ABORTED'], pair: [0, 1] });

  const outcomes = await all(members, async ({ world, allranks, failure }) => {
    const own = world.ranks[world.rank];
    const mesh = await allranks.initDeviceMesh([2, 2]);
    const apart = await world.newGroup([1, 2, 3], { backend: 'shm' });
    const data = (await world.allocate(Float32Array, 2 ** 18)).fill(own);
    await world.prepare('allReduce', data).run();
    const half = await world.split(world.rank % 2);
    const mismatch = await failure(half.allReduce(new Int32Array(1 + half.rank)));
    const outcome = {
      own,
      name: half.name,
      row: await mesh.getGroup(1).allGatherObject(own),
      apart: await apart?.allGatherObject(own),
      sum: data.at(-1),
      blamed: mismatch.ranks,
      key: String(await world.store.get('key')),
    };
    await world.barrier();
    await world.close();
    return outcome;
  });
  const common = { sum: 9, key: 'value' };
  expect(outcomes.sort((a, b) => a.own - b.own)).toEqual([
    { ...common, own: 0, name: 'default~2/split-2-0', row: [0, 2], blamed: [0, 3] },
    { ...common, own: 2, name: 'default~2/split-2-1', row: [0, 2], apart: [2, 3, 4], blamed: [2, 4] },
    { ...common, own: 3, name: 'default~2/split-2-0', row: [3, 4], apart: [2, 3, 4], blamed: [0, 3] },
    { ...common, own: 4, name: 'default~2/split-2-1', row: [3, 4], apart: [2, 3, 4], blamed: [2, 4] },
  ]);
  const { stdout, slicesOf } = trace(folder);
  expect(stdout).toMatch(/^Job 1, group 'default': 5 ranks/);
  expect(stdout).not.toMatch(/Job 2|Only/);
  expect(slicesOf('rank 4').map(({ name }) => name)).toContain('allReduce');
});

test('newcomers may come before the group and all at once, and those beyond maxSize are told', async () => {
  const job = await start(2, 'auto', { init: false });
  const members = [...job.ranks];
  const newcomers = Array.from({ length: 5 }, () => job.add({ env: { ALLRANKS_LATE: '1' } }));
  await all(newcomers, () => {});
  const outcomes = Promise.all(newcomers.map((each) => each.settle(joinLate, { late: undefined })));
  await all(members, joinLate, { late: false });
  await untilWaiting(job, 5);
  await all(members, growWorld, { maxSize: 5 });
  const settled = await outcomes;
  expect(settled.flatMap(({ value }) => value ?? []).sort()).toEqual([2, 3, 4]);
  const full = { code: 'ERR_DIST_GROUP_FULL', message: expect.stringContaining('the group is full') };
  expect(settled.flatMap(({ error }) => error ?? [])).toMatchObject([full, full]);
  await expectWorld([...members, ...newcomers.filter((_, index) => !settled[index].error)], [0, 1, 2, 3, 4]);
});

test('a call that admits nobody leaves the group as it was', async () => {
  const job = await start(2, 'auto');
  const outcomes = await job.run(async ({ world, failure }) => {
    const codeOf = async (call) => ((error) => error.code ?? error.name)(await failure(call));
    const subgroup = await world.split(0);
    const pending = world.grow();
    const twice = await codeOf(() => world.grow());
    const same = (await pending) === world && (await world.grow({ minSize: 2, maxSize: 2 })) === world;
    const stop = new AbortController();
    if (world.rank === 1) setTimeout(() => stop.abort(new EvalError()), 300);
    await world.barrier();
    const codes = [
      await codeOf(world.grow({ minSize: 3, signal: stop.signal })),
      await codeOf(world.grow({ minSize: 3, timeout: 50 })),
      await codeOf(world.grow({ maxSize: 4 + world.rank })),
      await codeOf(() => subgroup.grow()),
      await codeOf(() => world.grow({ minSize: 3, maxSize: 2 })),
      await codeOf(() => world.grow({ size: 3 })),
    ];
    return { same, twice, codes, ended: world.signal.aborted };
  });
  const rest = ['ERR_DIST_TIMEOUT', 'ERR_DIST_MISMATCH', 'ERR_DIST_UNSUPPORTED', 'RangeError', 'TypeError'];
  const common = { same: true, twice: 'ERR_DIST_PENDING', ended: false };
  expect(outcomes).toEqual([
    { ...common, codes: ['ERR_DIST_CANCELLED', ...rest] },
    { ...common, codes: ['EvalError', ...rest] },
  ]);
  await expectWorld(job.ranks, [0, 1]);
});

test('the signal tells of an abort, of a failed call before its handler runs, and of closing', async () => {
  const job = await start(2, 'auto');
  const outcomes = await job.run(async ({ world, failure, require }) => {
    const [aborted, failed, closed] = [await world.split(0), await world.split(0), await world.split(0)];
    const signals = [aborted.signal, failed.signal, closed.signal];
    await failure(closed.recv(new Int32Array(1), 'any', { timeout: 1 }));
    const early = signals.map((signal) => signal.aborted);
    await world.barrier();
    if (world.rank === 0) aborted.abort('enough');
    else if (!signals[0].aborted) await require('node:events').once(signals[0], 'abort');
    const prompt = await failed.allReduce(new Int32Array(1 + world.rank)).catch(() => signals[1].aborted);
    await Promise.all([failed.close(), closed.close()]);
    return {
      early,
      prompt,
      codes: signals.map(({ reason }) => reason.code),
      kept: failed.signal === signals[1],
    };
  });
  const codes = ['ERR_DIST_ABORTED', 'ERR_DIST_MISMATCH', 'ERR_DIST_CLOSED'];
  for (const outcome of outcomes)
    expect(outcome).toEqual({ early: [false, false, false], prompt: true, codes, kept: true });
});
