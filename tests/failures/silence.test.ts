import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { ALL, NATIVE, on, start, starter } from './setups.js';

// A healthy rank that waits this long for a core is rightly expelled.
const HEARTBEAT = 3000;
const init = { heartbeatTimeout: HEARTBEAT };
const silent = (rank) => ({ name: 'DistNetworkError', code: 'ERR_DIST_PEER_SILENT', ranks: [rank] });
const EXPELLED = { name: 'DistNetworkError', code: 'ERR_DIST_EXPELLED' };

const makePair = async ({ world, state }) => {
  state.pair = await world.newGroup([0, 1]);
  await world.barrier();
};
const sumOfPair = async ({ state, rank }) => (await state.pair.allReduce(Int32Array.of(rank + 5)))[0];
const failedBarrier = ({ world, failure }) => failure(world.barrier());

// These mostly wait for the heartbeat timeout, so they do that side by side.
test.concurrent('an event loop that is blocked for three heartbeat timeouts is no death', async (context) => {
  const block = async ({ world, rank }, duration) => {
    // Rank 0 blocks while idle, and rank 1 with an operation that it has started and not awaited.
    const early = rank === 0 ? undefined : world.allReduce(Int32Array.of(rank + 1));
    if (rank < 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, duration);
    return (await (early ?? world.allReduce(Int32Array.of(rank + 1))))[0];
  };
  const jobs = [];
  // A transport in JavaScript cannot answer meanwhile, which is why its default is as long as an operation's.
  for (const backend of ALL)
    jobs.push(await starter(context)(3, backend, NATIVE.includes(backend) ? { init } : {}));
  const sums = await Promise.all(jobs.map((job) => job.run(block, 3 * HEARTBEAT)));
  expect(sums).toEqual(ALL.map(() => [6, 6, 6]));
});

describe.concurrent.each(NATIVE)('over %s', (backend) => {
  test('a stopped rank is named, and once resumed is told that it was expelled and harms nobody', async (context) => {
    const job = await starter(context)(3, backend, { init });
    const [stopped, others] = [job.ranks[2], job.ranks.slice(0, 2)];
    await job.run(makePair);
    await stopped.stop();
    expect(await on(others, failedBarrier)).toMatchObject([silent(2), silent(2)]);
    stopped.kill('SIGCONT');
    expect(await stopped.run(failedBarrier)).toMatchObject(EXPELLED);
    await stopped.run(({ world }) => world.close());
    expect(await on(others, sumOfPair)).toEqual([11, 11]);
  });

  test('a rank that was stopped with its link full does not take its expulsion for a death', async (context) => {
    const job = await starter(context)(2, backend, { init });
    const resumed = job.ranks[1].run(async ({ world, failure, sleep }) => {
      const data = new Uint8Array(2 ** 24);
      const works = Array.from({ length: 1024 }, () => world.recv(data, 0));
      const all = failure(Promise.all(works));
      while (world.stats().peers.find(({ rank }) => rank === 0).bytesReceived < 2 ** 20) await sleep(1);
      process.kill(process.pid, 'SIGSTOP');
      return all;
    });
    const error = await job.ranks[0].run(({ world, failure }) => {
      const data = new Uint8Array(2 ** 24);
      return failure(Promise.all(Array.from({ length: 1024 }, () => world.send(data, 1))));
    });
    expect(error).toMatchObject(silent(1));
    job.ranks[1].kill('SIGCONT');
    expect(await resumed).toMatchObject(EXPELLED);
  });
});

test.concurrent('a rank that was stopped in a receive is told that it was expelled, not that it is silent', async (context) => {
  const job = await starter(context)(2, 'tcp', { init });
  await job.ranks[1].run(({ world, failure, state }) => {
    state.error = failure(world.recv(new Uint8Array(2 ** 20), 0));
  });
  await job.ranks[1].stop();
  const error = await job.ranks[0].run(({ world, failure }) =>
    failure(world.send(new Uint8Array(2 ** 20), 1)),
  );
  job.ranks[1].kill('SIGCONT');
  expect([error, await job.ranks[1].run(({ state }) => state.error)]).toMatchObject([silent(1), EXPELLED]);
});

test.concurrent('a job that is stopped as a whole, as by Ctrl-Z, goes on afterwards', async (context) => {
  const job = await starter(context)(3, 'tcp', { init });
  await Promise.all(job.ranks.map((rank) => rank.stop()));
  await new Promise((resolve) => setTimeout(resolve, 2 * HEARTBEAT));
  for (const rank of job.ranks) rank.kill('SIGCONT');
  // For a second after a long stop, a connection that ends is taken for an expulsion.
  await job.run(({ world, sleep }) => sleep(2000).then(() => world.barrier()));
  job.ranks[2].kill();
  expect(await job.ranks[0].run(failedBarrier)).toMatchObject({ code: 'ERR_DIST_PEER_DIED', ranks: [2] });
});

describe
  .skipIf(lacksNamespaces() || lacksCommand('nft'))
  .concurrent('a host whose packets are dropped', () => {
    const nft = ({ prefix }, script) =>
      execFileSync(prefix[0], [...prefix.slice(1), 'nft', '-f', '-'], { input: script });
    const DROP = `table inet cut {
    chain in { type filter hook input priority 0; iifname eth0 drop; }
    chain out { type filter hook postrouting priority 0; oifname eth0 drop; }
  }\n`;

    test.for(['tcp', 'tls', 'uv'])(
      'is named over %s, and harms nobody when it is back',
      async (backend, context) => {
        const { hosts, destroy } = createNetwork(3);
        context.onTestFinished(destroy);
        const job = await starter(context)(3, backend, {
          launcher: false,
          init: false,
          prefix: (rank) => hosts[rank].prefix,
        });
        await job.run(
          async (context, options) => {
            context.world = await context.allranks.init({ ...options, rank: context.rank });
          },
          { ...init, worldSize: 3, initMethod: `tcp://${hosts[0].address}:29500` },
        );
        await job.run(makePair);
        nft(hosts[2], DROP);
        const errors = await job.run(({ world, failure }) =>
          failure(world.allReduce(new Float32Array(2 ** 20))),
        );
        expect(errors).toMatchObject([silent(2), silent(2), { code: 'ERR_DIST_PEER_SILENT' }]);
        nft(hosts[2], 'delete table inet cut\n');
        await job.ranks[2].run(({ world }) => world.close());
        expect(await on(job.ranks.slice(0, 2), sumOfPair)).toEqual([11, 11]);
      },
    );
  });

test.each(['tcp', 'unix'])(
  'over %s, a timeout waits for the answer of a rank that has no core for a moment',
  async (backend) => {
    const job = await start(3, backend);
    const [, slow, hurried] = job.ranks;
    await slow.run(({ world }) => void world.barrier().catch(() => {}));
    await slow.stop();
    const error = hurried.run(({ world, failure }) => failure(world.barrier({ timeout: 1 })));
    await new Promise((resolve) => setTimeout(resolve, 1200));
    slow.kill('SIGCONT');
    expect(await error).toMatchObject({ name: 'DistTimeoutError', ranks: [0] });
  },
);
