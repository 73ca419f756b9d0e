import { describe, expect, test, vi } from 'vitest';
import { NEVER, on, over } from '../failures/setups.js';
import { createNetwork, lacksNamespaces, type Refusal } from '../harness/namespaces.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { startRanks } from '../harness/ranks.js';

const STORE_PORT = 29500;
const unreachable = { code: 'ERR_DIST_PEER_UNREACHABLE' };

/** Starts a rank on each of the hosts named. Rank 0 has the store, whose port is open in every firewall. */
async function startHosts(finished, backend, hostOfRank: number[], { interfaces = 1 } = {}) {
  const { hosts, destroy } = createNetwork(Math.max(...hostOfRank) + 1, interfaces);
  finished(destroy);
  await vi.waitUntil(() => hosts.every((host) => host.isUp()), 60_000);
  const job = await startRanks(
    hostOfRank.length,
    over(backend, {
      launcher: false,
      init: false,
      prefix: (rank) => hosts[hostOfRank[rank]].prefix,
    }),
  );
  finished(() => job.close());
  let joins = 0;
  const settings = (more = {}) => ({
    initMethod: `tcp://${hosts[hostOfRank[0]].address}:${STORE_PORT}`,
    name: `join ${joins++}`,
    worldSize: hostOfRank.length,
    timeout: NEVER,
    ...more,
  });
  const wall = (host: number, refusal: Refusal, device?: string) =>
    hosts[host].wallIn(refusal, STORE_PORT, device);
  return { job, hosts, settings, wall };
}

async function join(context, settings) {
  context.world = await context.allranks.init({ ...settings, rank: context.rank });
}

/** Joins, uses every pair, and leaves. */
async function exchange({ allranks, rank, size, assert }, settings) {
  const world = await allranks.init({ ...settings, rank });
  const blocks = (value) =>
    Int32Array.from({ length: size * 20_000 }, (_, at) => value(Math.floor(at / 20_000), at % 20_000));
  const output = await world.allToAll(
    blocks(() => 0),
    blocks((to, at) => 1e6 * rank + 1e5 * to + at),
  );
  assert.deepEqual(
    output,
    blocks((from, at) => 1e6 * from + 1e5 * rank + at),
  );
  await world.barrier();
  await world.close();
}

/** One of the ranks before `last` that has no connection to it. */
async function strangerTo(job, last: number) {
  const isConnected = ({ world }, last) => world.stats().peers.find(({ rank }) => rank === last).connected;
  const connected = await on(job.ranks.slice(0, last), isConnected, last);
  expect(connected).toContain(false);
  return job.ranks[connected.indexOf(false)];
}

describe.skipIf(lacksNamespaces() || lacksCommand('nft'))('a host that can only dial out', () => {
  // Which end of a pair dials first is random, and the four pairs between the hosts try both ways.
  test.concurrent.for<[string, Refusal[]]>([
    ['tcp', ['reject', 'reject with tcp reset', 'drop']],
    ['tls', ['reject with tcp reset']],
    ['uv', ['reject']],
    ['net', ['reject', 'drop']],
  ])(
    'joins over %s, eagerly or lazily, whether its firewall says %j',
    async ([backend, refusals], { onTestFinished }) => {
      const { job, settings, wall } = await startHosts(onTestFinished, backend, [0, 1, 0, 1]);
      for (const refusal of refusals) {
        wall(1, refusal);
        for (const connect of ['eager', 'lazy']) await job.run(exchange, settings({ connect }));
      }
    },
  );

  test.concurrent('joins on two interfaces, with a firewall on either or both', async ({
    onTestFinished,
  }) => {
    const { job, settings, wall } = await startHosts(onTestFinished, 'tcp', [0, 1, 0, 1], { interfaces: 2 });
    for (const [device, refusal] of [
      ['eth0', 'reject'],
      ['eth1', 'reject with tcp reset'],
      ['eth1', 'drop'],
      ['eth*', 'reject'],
    ] as const) {
      wall(1, refusal, device);
      await job.run(exchange, settings({ transports: { tcp: { iface: 'eth0,eth1' } } }));
    }
  });

  test.concurrent.for([
    ['tcp', 'drop'],
    ['net', 'reject'],
  ] as const)(
    'is asked to dial when a rank needs a lazy pair over %s, and its firewall says %s',
    async ([backend, refusal], { onTestFinished }) => {
      const { job, settings, wall } = await startHosts(onTestFinished, backend, [0, 0, 0, 0, 0, 1]);
      wall(1, refusal);
      await job.run(join, settings({ connect: 'lazy' }));
      const sender = await strangerTo(job, 5);
      // The receive, which would dial too, comes only after the send has ended.
      await sender.run(({ world }) => world.send(Int8Array.of(42), 5).then(() => {}));
      const received = await job.ranks[5].run(async ({ world }, sender) => {
        const data = new Int8Array(1);
        await world.recv(data, sender);
        return data[0];
      }, sender.rank);
      expect(received).toBe(42);
    },
  );

  test.concurrent('is not given up while the ranks that pass the request on are computing', async ({
    onTestFinished,
  }) => {
    const { job, settings, wall } = await startHosts(onTestFinished, 'net', [0, 0, 0, 0, 0, 1]);
    wall(1, 'reject');
    await job.run(join, settings({ connect: 'lazy' }));
    const sender = await strangerTo(job, 5);
    const relays = job.ranks.slice(0, 5).filter((rank) => rank !== sender);
    const computing = on(
      relays,
      () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5000),
    );
    const sent = await sender.run(async ({ world, sleep }) => {
      await sleep(300);
      return world.send(Int8Array.of(42), 5).then(() => 'sent');
    });
    await computing;
    expect(sent).toBe('sent');
  });

  test.concurrent.for(['tcp', 'net'])(
    'is told from a rank that has left, over %s',
    async (backend, { onTestFinished }) => {
      const { job, settings } = await startHosts(onTestFinished, backend, [0, 0, 0, 0, 0, 1]);
      await job.run(join, settings({ connect: 'lazy' }));
      const sender = await strangerTo(job, 5);
      await job.ranks[5].run(({ world }) => world.close());
      const error = await sender.run(({ world, failure }) => failure(world.send(Int8Array.of(42), 5)));
      expect(error).toMatchObject({ code: 'ERR_DIST_PEER_LEFT', ranks: [5] });
    },
  );

  test.concurrent('is waited for when it is late to dial', async ({ onTestFinished }) => {
    const { job, settings, wall } = await startHosts(onTestFinished, 'tcp', [0, 1]);
    wall(1, 'reject');
    await job.ranks[1].run(({ require, sleep }) => {
      const { prototype } = require('@allranks/core').BaseContext;
      const { createPair } = prototype;
      prototype.createPair = function (peer) {
        const pair = createPair.call(this, peer);
        const connect = pair.connect.bind(pair);
        pair.connect = (...args) => sleep(5000).then(() => connect(...args));
        return pair;
      };
    });
    await job.run(exchange, settings());
  });

  test.concurrent.for([
    ['tcp', 'reject', { heartbeatTimeout: 2000 }],
    ['uv', 'drop', { heartbeatTimeout: Infinity, timeout: 5000 }],
    ['tls', 'reject with tcp reset', {}],
    ['tcp', 'reject with tcp reset', { connect: 'lazy' }],
    ['net', 'reject', {}],
  ] as const)(
    'and another such are unreachable, and not dead, over %s with %s and %o',
    async ([backend, refusal, options], { onTestFinished }) => {
      const { job, settings, wall } = await startHosts(onTestFinished, backend, [0, 1]);
      for (const host of [0, 1]) wall(host, refusal);
      const outcomes = await job.settle(join, settings(options));
      expect(outcomes, JSON.stringify(outcomes)).toMatchObject([
        { error: unreachable },
        { error: unreachable },
      ]);
    },
  );

  test.concurrent.for(['tcp', 'net'])(
    'is found dead by all when it is killed, and goes on when another is, over %s',
    async (backend, { onTestFinished }) => {
      const { job, settings, wall } = await startHosts(onTestFinished, backend, [0, 1, 0, 1, 0]);
      wall(1, 'reject');
      await job.run(join, settings({ connect: 'lazy', heartbeatTimeout: Infinity }));
      let living = job.ranks;
      for (const victim of [1, 2]) {
        job.ranks[victim].kill();
        living = living.filter(({ rank }) => rank !== victim);
        const outcomes = await on(living, async (context) => {
          const error = await context.failure(context.world.recv(new Int8Array(1), 'any'));
          context.world = await context.world.shrink();
          return [error, (await context.world.allReduce(Int32Array.of(10 ** context.rank)))[0]];
        });
        const sum = living.reduce((total, { rank }) => total + 10 ** rank, 0);
        expect(outcomes).toMatchObject(
          living.map(() => [{ code: 'ERR_DIST_PEER_DIED', ranks: [victim] }, sum]),
        );
        // A rank that is still in the collective would hear of the next death there.
        await on(living, ({ world }) => world.barrier());
      }
    },
  );

  test.concurrent.for(['tcp', 'net'])(
    'looks like a rank that died before it connected, which is named with both causes, over %s',
    async (backend, { onTestFinished }) => {
      const { job, settings } = await startHosts(onTestFinished, backend, [0, 1]);
      await job.run(({ require, rank, state }) => {
        const { pid } = process;
        // As on another machine, rank 0 cannot see this process end. Nor does it dial while that still answers.
        if (rank === 1) Object.defineProperty(process, 'pid', { value: pid + 1 });
        const ended = new Promise((resolve) => {
          state.goOn = resolve;
        });
        const { prototype } = require('@allranks/core').BaseContext;
        const { createPair } = prototype;
        prototype.createPair = function (peer) {
          const pair = createPair.call(this, peer);
          const connect = pair.connect.bind(pair);
          pair.connect = (...args) =>
            rank === 1 ? process.kill(pid, 'SIGKILL') : ended.then(() => connect(...args));
          return pair;
        };
      });
      const joining = job.settle(join, settings({ heartbeatTimeout: Infinity }));
      await job.ranks[1].exited;
      await job.ranks[0].run(({ state }) => state.goOn());
      const [{ error }] = await joining;
      expect(error).toMatchObject({
        ...unreachable,
        ranks: [1],
        message: expect.stringContaining('it has ended, or'),
      });
    },
  );

  test.concurrent.for([
    ['tcp', 'reject with tcp reset'],
    ['net', 'reject'],
    ['tcp', undefined],
    ['net', undefined],
  ] as const)(
    'counts as gone for a quorum only if it would take a dial: over %s, with the firewall %s',
    async ([backend, refusal], { onTestFinished }) => {
      const { job, settings, wall } = await startHosts(onTestFinished, backend, [0, 1]);
      if (refusal) wall(1, refusal);
      await job.run(join, settings());
      // A rank learns whether its peer takes dials within a second or two of connecting.
      if (refusal) await job.ranks[0].run(({ sleep }) => sleep(2500));
      job.ranks[1].kill();
      await job.ranks[1].exited;
      const outcome = await job.ranks[0].run(async ({ world, failure }) => {
        await failure(world.barrier());
        return world.shrink().then(
          ({ size }) => size,
          ({ code }) => code,
        );
      });
      expect(outcome).toBe(refusal ? 'ERR_DIST_NO_QUORUM' : 1);
    },
  );
});
