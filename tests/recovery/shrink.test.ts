import { describe, expect, test } from 'vitest';
import { freePort } from '../harness/ports.js';
import { expectToGoOn, failToShrink, groupOf, kill, runOn, shrinkWorld, startJob } from './survivors.js';

const SETUPS = [
  ['tcp', { backend: 'tcp' }],
  ['shm', { backend: 'shm' }],
  ['lazy tcp', { backend: 'tcp', init: { connect: 'lazy' } }],
  ['two interfaces', { backend: 'tcp', env: { ALLRANKS_SOCKET_IFNAME: 'lo,127.0.0.0/8' } }],
  ['a lazy TypeScript transport', { backend: 'unix', init: { connect: 'lazy' } }],
] as const;

describe.each(SETUPS)('on %s', (_, setup) => {
  test('a job survives a timeout, a mismatch, an abort, and deaths down to one rank', async () => {
    const job = await startJob(5, setup);
    const all = [0, 1, 2, 3, 4];
    const causes = {
      ERR_DIST_TIMEOUT: ({ world, failure }) => failure(world.barrier({ timeout: 100 })),
      ERR_DIST_MISMATCH: ({ world, rank, failure }) => failure(world.allReduce(new Int32Array(1 + rank))),
      ERR_DIST_ABORTED: ({ world, failure }) => failure(() => world.abort('enough') ?? world.barrier()),
    };
    for (const [code, cause] of Object.entries(causes)) {
      const callers = code === 'ERR_DIST_MISMATCH' ? all : [1, 3];
      expect(await runOn(job, callers, cause)).toMatchObject(callers.map(() => ({ code })));
      await expectToGoOn(job, all);
    }

    // Rank 2 dies after it has joined the agreement, which still waits for rank 4.
    await kill(job, 0);
    const early = runOn(job, [1, 3], shrinkWorld);
    const timedOut = await job.ranks[2].run(failToShrink, { timeout: 200 });
    expect(timedOut).toMatchObject({ name: 'DistTimeoutError', ranks: expect.arrayContaining([4]) });
    await kill(job, 2);
    const late = await job.ranks[4].run(shrinkWorld);
    expect([...(await early), late]).toEqual(groupOf([1, 3, 4]));

    await job.ranks[3].run(({ world }) => world.close());
    await expectToGoOn(job, [1, 4]);
    await kill(job, 1);
    await expectToGoOn(job, [4]);
  });
});

describe.each(['tcp', 'unix'])('subgroups on %s', (backend) => {
  test('shrink on their own, in their order, without members that closed them', async () => {
    const job = await startJob(5, { backend });
    await job.run(async ({ world, state }) => {
      state.backwards = await world.newGroup([4, 3, 2, 1], { sortRanks: false, name: 'backwards' });
      state.evens = await world.newGroup([0, 2, 4]);
    });
    await kill(job, 3);
    await job.ranks[1].run(({ state }) => state.backwards.close());
    const shrunk = await runOn(job, [2, 4], async ({ state, rank, allranks }) => {
      state.backwards = await state.backwards.shrink();
      return allranks.getGroup('backwards').allGatherObject(rank);
    });
    expect(shrunk).toEqual([
      [4, 2],
      [4, 2],
    ]);

    await expectToGoOn(job, [0, 1, 2, 4]);
    const outcomes = await runOn(job, [0, 1, 2, 4], async ({ world, state, rank, failure, allranks }) => {
      const half = await world.split(world.rank % 2);
      const ends = await world.newGroup([0, 3]);
      const groups = [half, ends, state.evens].filter(Boolean);
      const heard = await Promise.all(groups.map((group) => group.allGatherObject(rank)));
      await world.barrier();
      await world.close();
      const errors = await Promise.all(groups.map((group) => failure(group.barrier())));
      return [
        heard.join(' '),
        [...new Set(errors.map(({ code }) => code))],
        allranks.isInitialized('backwards'),
      ];
    });
    expect(outcomes).toEqual(
      ['0,2 0,4 0,2,4', '1,4', '0,2 0,2,4', '1,4 0,4 0,2,4'].map((heard) => [
        heard,
        ['ERR_DIST_CLOSED'],
        false,
      ]),
    );
  });
});

test('the new group takes the place of the old, and a call that gave up can be made again', async () => {
  const job = await startJob(3, { backend: 'shm' });
  await job.ranks[0].run(async ({ world, assert, failure }) => {
    await world.store.set('step', '7');
    assert.throws(() => world.shrink({ minority: true }), /no option 'minority'/);
    assert.throws(() => world.shrink({ timeout: -1 }), RangeError);
    assert.throws(() => world.shrink({ allowMinority: 'yes' }), TypeError);
    assert.equal((await failure(world.shrink({ signal: AbortSignal.abort('early') }))).message, 'early');
  });
  await job.run(({ world }) => world.barrier());

  const blocked = job.ranks[1].run(({ world, failure }) => failure(world.recv(new Int32Array(1), 2)));
  const gaveUp = job.ranks[0].run(({ world, failure }) =>
    failure(world.shrink({ signal: AbortSignal.timeout(50) })),
  );
  expect(await gaveUp).toMatchObject({ name: 'TimeoutError' });
  expect(await blocked).toMatchObject({ code: 'ERR_DIST_ABORTED', ranks: [0] });
  const closed = await job.ranks[2].run(async ({ world, failure }) => {
    const [during] = await Promise.all([failure(world.shrink()), world.close()]);
    return [during.code, (await failure(world.shrink())).code];
  });
  expect(closed).toEqual(['ERR_DIST_CLOSED', 'ERR_DIST_CLOSED']);

  await runOn(job, [0, 1], async ({ world, assert, allranks, failure }) => {
    const [next, twin] = await Promise.all([world.shrink(), world.shrink()]);
    for (const same of [twin, await world.shrink(), allranks.getGroup()]) assert.equal(same, next);
    assert.deepEqual([next.name, next.ranks, next.localSize], ['default', [0, 1], 2]);
    assert.equal(String(await next.store.get('step')), '7');
    assert.equal((await failure(world.barrier())).code, 'ERR_DIST_CLOSED');
    await world.close();
    await next.barrier();
    await next.close();
    assert.equal(allranks.isInitialized(), false);
  });
});

test('survivors go on when rank 0 dies with the store, and exit with or without closing', async () => {
  const job = await startJob(3, { backend: 'tcp', init: false });
  const initMethod = `tcp://127.0.0.1:${await freePort()}`;
  await job.run(async (context, initMethod) => {
    delete process.env.TORCHELASTIC_USE_AGENT_STORE;
    context.world = await context.allranks.init({ initMethod });
    await context.world.barrier();
  }, initMethod);
  await kill(job, 0);
  await expectToGoOn(job, [1, 2]);
  const errors = await runOn(job, [1, 2], async ({ world, failure }) => {
    await (await world.split(0)).barrier();
    return failure(world.store.get('anything'));
  });
  expect(errors).toMatchObject([{ name: 'DistStoreError' }, { name: 'DistStoreError' }]);

  // Without the channel to the test, only pending work could keep a rank alive.
  await job.ranks[1].run(failToShrink, { timeout: 50 });
  await job.ranks[1].run(() => process.channel.unref());
  expect(await job.ranks[1].exited).toEqual({ code: 0, signal: null });
  await expectToGoOn(job, [2]);
  await job.ranks[2].run(({ world }) => world.close().then(() => process.channel.unref()));
  expect(await job.ranks[2].exited).toEqual({ code: 0, signal: null });
});

test('survivors agree whichever message of the coordinator was its last', async () => {
  // Each victim is the first coordinator. With n members, a pass costs it 2 (n - 1) messages.
  const lastMessages = [3, 8, 11, 13, 13];
  const job = await startJob(lastMessages.length + 2, { backend: 'tcp' });
  let living = job.ranks.map(({ rank }) => rank);
  for (const last of lastMessages) {
    const [victim, ...rest] = living;
    const death = job.ranks[victim].settle(
      async ({ world, require }, last) => {
        const { BaseContext } = require('@allranks/core');
        const { createUnboundBuffer } = BaseContext.prototype;
        let sent = 0;
        BaseContext.prototype.createUnboundBuffer = function (data) {
          const buffer = createUnboundBuffer.call(this, data);
          const send = buffer.send.bind(buffer);
          buffer.send = (...args) => {
            send(...args);
            if (++sent === last) process.kill(process.pid, 'SIGKILL');
          };
          return buffer;
        };
        await world.shrink();
      },
      Math.min(last, 5 * rest.length - 1),
    );
    const views = await runOn(job, rest, async (context) => {
      context.world = await context.world.shrink();
      return context.world.ranks;
    });
    expect(await death).toMatchObject({ error: { name: 'Exit' } });
    expect(views).toEqual(rest.map(() => views[0]));
    // Only a death in the last pass can be too late to be left out.
    if (last <= 2 * rest.length) expect(views[0]).toEqual(rest);
    await expectToGoOn(job, rest);
    living = rest;
  }
});

test('subgroups without a name are made again after a shrink, while the earlier ones are open', async () => {
  const job = await startJob(3, { backend: 'unix' });
  const makeAll = async ({ world, state, rank }) => {
    state.made ??= [];
    state.made.push(await world.newGroup([0, 1]), await world.newGroup([0, 1], { localSync: true }));
    state.made.push(await world.split(0));
    const heard = await Promise.all(state.made.slice(-3).map((group) => group?.allGatherObject(rank)));
    return { heard, names: state.made.map((group) => group?.name) };
  };
  await job.run(makeAll);
  await kill(job, 2);
  await expectToGoOn(job, [0, 1]);
  const [first, second] = await runOn(job, [0, 1], makeAll);
  expect(first.heard).toEqual(Array(3).fill([0, 1]));
  expect(new Set(first.names).size).toBe(6);
  expect(second).toEqual(first);
});

test('a subgroup that one member failed to join is aborted on the others', async () => {
  const job = await startJob(2, { backend: 'unix' });
  for (const how of ['newGroup', 'split']) {
    const [first] = await job.run(async ({ world, rank, failure }, how) => {
      const controller = new AbortController();
      const options = { signal: controller.signal };
      return failure(async () => {
        // Rank 1 does its part, and gives up before its event loop has read rank 0's.
        if (rank === 0) await world.recv(new Int8Array(1), 1);
        const making = how === 'split' ? world.split(0, 0, options) : world.newGroup([0, 1], options);
        if (rank === 1) {
          world.send(new Int8Array(1), 0).catch(() => {});
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
          controller.abort();
        }
        await (await making).barrier({ timeout: 20_000 });
      });
    }, how);
    expect(first).toMatchObject({ code: 'ERR_DIST_ABORTED', ranks: [1] });
    await expectToGoOn(job, [0, 1]);
  }
});
