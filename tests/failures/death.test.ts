import { describe, expect, test } from 'vitest';
import { freePort } from '../harness/ports.js';
import { ALL, NATIVE, NEVER, on, start } from './setups.js';

// With no heartbeats and no timeouts, only noticing the death can end a wait.
const DEAF = { heartbeatTimeout: Infinity };
const died = (rank) => ({ name: 'DistNetworkError', code: 'ERR_DIST_PEER_DIED', ranks: [rank] });

/** Joins, and kills this process at a stage of that. */
function dieJoining({ allranks, require }, options, stage) {
  const die = () => process.kill(process.pid, 'SIGKILL');
  const { prototype } = require('@allranks/core').BaseContext;
  const { createPair } = prototype;
  let connected = 0;
  prototype.createPair = function (peer) {
    if (stage === 'has met the others') die();
    const pair = createPair.call(this, peer);
    const connect = pair.connect.bind(pair);
    pair.connect = async (...args) => {
      if (stage === 'has published its address') die();
      await connect(...args);
      if (++connected === (stage === 'has one connection' ? 1 : options.worldSize - 1)) die();
    };
    return pair;
  };
  return allranks.init(options);
}

describe.each(ALL)('over %s', (backend) => {
  test('a rank that dies at any stage of init is named by all, also if it hosts the store', async () => {
    const cases = [
      ['has met the others', 0, 'eager'],
      ['has published its address', 2, 'eager'],
      ['has published its address', 0, 'lazy'],
      ['has one connection', 1, 'eager'],
      ['has all connections', 0, 'eager'],
      ['has all connections', 2, 'lazy'],
    ] as const;
    const job = await start(2 + cases.length, backend, { launcher: false, init: false });
    const [first, second, ...victims] = job.ranks;
    for (const [index, [stage, victim, connect]] of cases.entries()) {
      const initMethod = `tcp://127.0.0.1:${await freePort()}`;
      const options = { ...DEAF, timeout: NEVER, initMethod, worldSize: 3, connect };
      victims[index].settle(dieJoining, { ...options, rank: victim }, stage);
      const ranks = [0, 1, 2].filter((rank) => rank !== victim);
      const errors = await Promise.all(
        [first, second].map((survivor, place) =>
          survivor.run(({ allranks, failure }, options) => failure(allranks.init(options)), {
            ...options,
            rank: ranks[place],
          }),
        ),
      );
      const story = `rank ${victim} ${stage}, ${connect}: ${errors.map(({ message }) => message)}`;
      // A lazy rank that was never connected to the victim cannot tell whether it has exited or died.
      const code = connect === 'lazy' ? expect.stringMatching(/_PEER_(DIED|LEFT)$/) : 'ERR_DIST_PEER_DIED';
      const named = { ...died(victim), code, message: expect.stringContaining('died') };
      expect(errors, story).toMatchObject([named, named]);
    }
  });

  test('the death of an idle rank 0, with the store, fails all work on its groups and no other', async () => {
    const initMethod = `tcp://127.0.0.1:${await freePort()}`;
    const job = await start(4, backend, { launcher: false, init: false });
    await job.run(
      async (context, options) => {
        const { allranks, rank, state, failure } = context;
        const world = await allranks.init({ ...options, rank });
        context.world = world;
        state.without = await world.newGroup([1, 2, 3]);
        state.unused = await world.split(0);
        await world.barrier();
        if (rank === 0) return;
        state.pending = [
          world.allReduce(new Float32Array(3)),
          world.allGatherObject(rank),
          world.recv(new Int8Array(1), 0),
          world.recv(new Int8Array(1), 'any', { tag: 1 }),
          world.recv(new Int8Array(1), (rank % 3) + 1, { tag: 2 }),
          world.send(new Int8Array(2 ** 22), 0),
        ].map(failure);
      },
      { ...DEAF, timeout: NEVER, initMethod, worldSize: 4 },
    );
    job.ranks[0].kill();
    const outcomes = await on(job.ranks.slice(1), async ({ world, rank, state, failure }) => {
      const pending = await Promise.all(state.pending);
      const later = [world.barrier(), world.send(new Int8Array(1), 0), state.unused.barrier()].map(failure);
      const errors = [...pending, ...(await Promise.all(later))];
      const [sum] = await state.without.allReduce(Int32Array.of(10 ** rank));
      await world.close();
      return { errors, sum };
    });
    expect(outcomes).toMatchObject(Array(3).fill({ errors: Array(9).fill(died(0)), sum: 1110 }));
  });

  test('after a death in mid-transfer, survivors that crash, exit or are killed are not blamed', async () => {
    const job = await start(5, backend, { init: DEAF });
    const outcomes = await job.settle(async ({ world, rank, failure, sleep, require }) => {
      const data = new Float32Array(2 ** 21).fill(rank);
      await world.allReduce(data, { op: 'max' });
      const works = Array.from({ length: 200 }, () => world.allReduce(data, { op: 'max' }));
      const ended = failure(Promise.all(works));
      if (rank === 2) await works[0].then(() => sleep(1)).then(() => process.kill(process.pid, 'SIGKILL'));
      const error = await ended;
      if (rank === 4) return sleep(300).then(async () => [error, await failure(world.barrier())]);
      require('node:fs').writeSync(1, JSON.stringify(error));
      if (rank === 0) process.kill(process.pid, 'SIGKILL');
      process.exit(rank === 1 ? 1 : 0);
    });
    expect(outcomes[4].value).toMatchObject([died(2), died(2)]);
    for (const rank of [0, 1, 3]) expect(JSON.parse(job.ranks[rank].output)).toMatchObject(died(2));
  });

  // Rank 0 dies of rank 2's death, and rank 1 writes to it before reading anything.
  test('a rank that slept through two deaths hears from the second about the first', async () => {
    const job = await start(3, backend, { init: DEAF });
    const [follower, sleeper, victim] = job.ranks;
    await follower.run(({ world }) => {
      world.recv(new Int8Array(1), 2).catch(() => process.kill(process.pid, 'SIGKILL'));
    });
    const error = sleeper.run(({ world, failure }) => {
      process.kill(process.pid, 'SIGSTOP');
      world.send(new Int8Array(1), 0).catch(() => {});
      return failure(world.recv(new Int8Array(1), 'any'));
    });
    await sleeper.stopped();
    victim.kill();
    await Promise.all([victim.exited, follower.exited]);
    sleeper.kill('SIGCONT');
    expect(await error).toMatchObject(died(2));
  });

  // What rank 0 had to say of rank 2 would be stuck behind its data, so here it need not even run.
  test('of two deaths, the one that cut a message short is taken for the second', async () => {
    const job = await start(3, backend, { init: DEAF });
    const [follower, sleeper, victim] = job.ranks;
    follower.settle(async ({ world }) => {
      await world.recv(new Int8Array(1), 1);
      world.send(new Int8Array(4e9), 1).catch(() => {});
    });
    const error = sleeper.run(async ({ world, failure, sleep }, follower) => {
      const pending = failure(world.recv(new Int8Array(1), 'any', { tag: 1 }));
      const send = () => world.send(new Int8Array(1), 0).catch(() => {});
      world.recv(new Int8Array(4e9), 0).catch(() => {});
      await send();
      while (world.stats().peers.find(({ rank }) => rank === 0).bytesReceived < 2 ** 20) await sleep(1);
      process.kill(follower, 'SIGSTOP');
      await sleep(20);
      // A process that dies with unread input resets its connection, so that the next write fails.
      await send();
      process.kill(process.pid, 'SIGSTOP');
      send();
      return pending;
    }, follower.pid);
    await sleeper.stopped();
    for (const rank of [victim, follower]) {
      rank.kill();
      await rank.exited;
    }
    sleeper.kill('SIGCONT');
    expect(await error).toMatchObject(died(2));
  });

  test('with lazy connections, ranks that had none to the victim hear of its death', async () => {
    const job = await start(8, backend, { init: { ...DEAF, connect: 'lazy' } });
    // The barrier of init connects ranks that are a power of two apart, which leaves out 2 and 4.
    const victim = 7;
    const survivors = job.ranks.slice(0, victim);
    await job.run(async ({ world, state }) => {
      state.without = await world.newGroup([0, 1, 2, 3, 4, 5, 6]);
    });
    const connected = await on(
      survivors,
      ({ world, state, failure }, victim) => {
        state.pending = failure(world.recv(new Int8Array(1), 'any'));
        return world.stats().peers.find(({ rank }) => rank === victim).connected;
      },
      victim,
    );
    expect(connected).toContain(false);
    job.ranks[victim].kill();
    const outcomes = await on(survivors, async ({ world, rank, state, failure }) => ({
      errors: [await state.pending, await failure(world.barrier())],
      ranks: [...(await state.without.allToAll(new Int8Array(7), new Int8Array(7).fill(rank)))],
    }));
    expect(outcomes).toMatchObject(
      Array(7).fill({ errors: [died(victim), died(victim)], ranks: [0, 1, 2, 3, 4, 5, 6] }),
    );
  });
});

test.each(NATIVE)('over %s, a death ends waitSync', async (backend) => {
  const job = await start(2, backend, { init: DEAF });
  const [{ value }] = await job.settle(async ({ world, rank, failure }) => {
    if (rank === 1) await world.recv(new Int8Array(1), 0).then(() => process.kill(process.pid, 'SIGKILL'));
    const work = world.barrier();
    world.send(new Int8Array(1), 1).catch(() => {});
    return failure(() => work.waitSync());
  });
  expect(value).toMatchObject(died(1));
});

test('a rank that joins late names a dead rank 0, and not the peer that has left because of it', async () => {
  const job = await start(3, 'tcp', { launcher: false, init: false });
  const [host, late, prompt] = job.ranks;
  const options = {
    ...DEAF,
    timeout: NEVER,
    initMethod: `tcp://127.0.0.1:${await freePort()}`,
    worldSize: 3,
  };
  await late.run(({ require, state }) => {
    const { prototype } = require('@allranks/core').BaseContext;
    const { createPair } = prototype;
    const released = new Promise((resolve) => (state.release = resolve));
    state.connected = new Promise((resolve) => {
      prototype.createPair = function (peer) {
        const pair = createPair.call(this, peer);
        const connect = pair.connect.bind(pair);
        pair.connect = (...args) =>
          peer === 0 ? connect(...args).then(resolve) : released.then(() => connect(...args));
        return pair;
      };
    });
  });
  const join = ({ allranks, rank, failure }, options) => failure(allranks.init({ ...options, rank }));
  host.settle(join, options);
  const errors = [late, prompt].map((rank) => rank.run(join, options));
  await late.run(({ state }) => state.connected);
  host.kill();
  expect(await errors[1]).toMatchObject(died(0));
  await late.run(({ state }) => state.release());
  expect(await errors[0]).toMatchObject(died(0));
});
