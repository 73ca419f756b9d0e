import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacks, succeeds } from '../harness/prerequisites.js';
import { expectToGoOn, failToShrink, groupOf, runOn, shrinkWorld, startJob } from './survivors.js';

const heartbeatTimeout = 3000;

// These mostly wait for the heartbeat timeout, so they do that side by side.
test.concurrent.for(['tcp', 'shm'])(
  'a rank that was stopped on %s does not go on, even once the others are gone',
  async (backend, context) => {
    const job = await startJob(3, { backend, init: { heartbeatTimeout } }, context);
    await job.ranks[0].stop();
    await runOn(job, [1, 2], async ({ world, failure }) => {
      // These fill the connection, so the notice of the expulsion may never arrive.
      const sends = Array.from({ length: 200 }, () => world.send(new Uint8Array(200_000), 0));
      await Promise.allSettled([...sends, failure(world.barrier())]);
    });
    await expectToGoOn(job, [1, 2]);
    await runOn(job, [1, 2], ({ world }) => world.close());
    job.ranks[0].kill('SIGCONT');
    expect(await job.ranks[0].run(failToShrink)).toMatchObject({ code: 'ERR_DIST_EXPELLED' });
    await expectToGoOn(job, [0], { allowMinority: true });
  },
);

const cannotCut = lacksNamespaces() || lacks('nftables', succeeds('nft', '--version'));

describe.skipIf(cannotCut).concurrent('a cut network', () => {
  async function startHosts(context, size, init = (_rank) => ({})) {
    const { hosts, destroy } = createNetwork(size);
    context.onTestFinished(destroy);
    const initMethod = `tcp://${hosts[0].address}:29500`;
    const options = {
      backend: 'tcp',
      launcher: false,
      prefix: (rank) => hosts[rank].prefix,
      init: (rank) => ({ initMethod, rank, worldSize: size, heartbeatTimeout, ...init(rank) }),
    };
    const job = await startJob(size, options, context);
    const inHost = (rank, command, input = '') =>
      execFileSync('ip', ['netns', 'exec', hosts[rank].name, ...command], { input });
    /** Drops everything between these ranks and the rest. Gives the function that mends it. */
    const cut = (side) => {
      const others = hosts.filter((_, rank) => !side.includes(rank)).map(({ address }) => address);
      const rules = `table ip cut {
        chain in { type filter hook input priority 0; ip saddr { ${others} } drop; }
        chain out { type filter hook output priority 0; ip daddr { ${others} } drop; }
      }`;
      for (const rank of side) inHost(rank, ['nft', '-f', '-'], rules);
      return () => side.map((rank) => inHost(rank, ['nft', 'delete', 'table', 'ip', 'cut']));
    };
    return { job, cut, inHost };
  }
  const noQuorum = (ranks) => ({ name: 'DistNetworkError', code: 'ERR_DIST_NO_QUORUM', ranks });

  test('lets only the majority go on, also if the cut comes during the agreement', async (context) => {
    const { job, cut } = await startHosts(context, 5);
    const minority = runOn(job, [0, 1], failToShrink);
    const early = job.ranks[2].run(shrinkWorld);
    await job.ranks[3].run(failToShrink, { timeout: 100 });
    cut([0, 1]);
    const late = await runOn(job, [3, 4], shrinkWorld);
    expect([await early, ...late]).toEqual(groupOf([2, 3, 4]));
    expect(await minority).toMatchObject([noQuorum([2, 3, 4]), noQuorum([2, 3, 4])]);
  });

  test('stops both halves, unless they allow a minority', async (context) => {
    const { job, cut } = await startHosts(context, 4, () => ({ connect: 'lazy' }));
    cut([1, 3]);
    const errors = await job.run(failToShrink);
    expect(errors).toMatchObject([0, 1, 0, 1].map((side) => noQuorum([1 - side, 3 - side])));
    await expectToGoOn(job, [0, 2], { allowMinority: true });
    await expectToGoOn(job, [1, 3], { allowMinority: true });
  });

  test('is not taken for deaths by a rank that only sees its connections end', async (context) => {
    const { job, cut, inHost } = await startHosts(context, 3, (rank) =>
      rank === 0 ? { heartbeatTimeout: Infinity } : {},
    );
    const mend = cut([0]);
    await expectToGoOn(job, [1, 2]);
    // Of the old connections only resets get through, as if the others' kernels had given up on their last words.
    const sockets = String(inHost(0, ['ss', '-Htn', 'state', 'established'])).matchAll(/:(\d+)\s+\S+:(\d+)/g);
    const ports = Array.from(sockets, ([, own, theirs]) => `${theirs} . ${own}`);
    const rules = `table ip late { chain in { type filter hook input priority 0;
      tcp sport . tcp dport { ${ports} } tcp flags & rst == 0 drop
    }; }`;
    inHost(0, ['nft', '-f', '-'], rules);
    mend();
    const error = await job.ranks[0].run(failToShrink);
    expect(error).toMatchObject(noQuorum([1, 2]));
    await expectToGoOn(job, [1, 2]);
  });
});
