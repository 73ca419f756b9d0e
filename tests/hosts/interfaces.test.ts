import { execFileSync } from 'node:child_process';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { over } from '../failures/setups.js';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { startRanks } from '../harness/ranks.js';

const BYTES = 8 * 2 ** 20;

const ip = (words) => execFileSync('ip', words.split(' '), { encoding: 'utf8' });

/** Two hosts with a rank each. Besides eth0, which can be cut, they have eth1, on which the store is. */
async function startHosts(backend, iface, options = {}) {
  const { hosts, destroy } = createNetwork(2, 2);
  onTestFinished(destroy);
  await vi.waitUntil(() => hosts.every((host) => host.isUp()), 60_000);
  const job = await startRanks(
    2,
    over(backend, { launcher: false, init: false, prefix: (rank) => hosts[rank].prefix }),
  );
  onTestFinished(() => job.close());
  const settings = {
    initMethod: 'tcp://10.78.0.1:29500',
    worldSize: 2,
    transports: { [backend]: { iface } },
  };
  const join = () =>
    job.run(
      async (context, given) => {
        context.world = await context.allranks.init({ ...given, rank: context.rank, timeout: 600_000 });
      },
      { ...settings, ...options },
    );
  const sent = (device) =>
    JSON.parse(ip(`-n ${hosts[0].name} -json -stats link show ${device}`))[0].stats64.tx.bytes;
  return { hosts, job, join, sent };
}

async function allReduce({ world, assert }, bytes) {
  const data = new Int32Array(bytes / 4).map((_, index) => index * (world.rank + 1));
  await world.allReduce(data);
  assert(data.every((value, index) => value === index * 3));
}

describe.skipIf(lacksNamespaces())('two hosts with two interfaces each', () => {
  test.each(['tcp', 'tls', 'uv'])('one allReduce over %s puts half of its bytes on each', async (backend) => {
    const { job, join, sent } = await startHosts(backend, 'eth0,eth1');
    await join();
    const before = ['eth0', 'eth1'].map(sent);
    await job.run(allReduce, BYTES);
    for (const [index, device] of ['eth0', 'eth1'].entries()) {
      const share = (sent(device) - before[index]) / BYTES;
      expect(share).toBeGreaterThan(0.45);
      expect(share).toBeLessThan(0.75);
    }
  });

  test.each([
    [1, 'eth0,eth1'],
    [2, 'eth1,eth0'],
  ])('a cut of interface %i fails an allReduce on both, and is named', async (number, iface) => {
    const { hosts, job, join } = await startHosts('tcp', iface, { heartbeatTimeout: 3000 });
    await join();
    hosts[1].cut();
    const errors = (await job.settle(allReduce, BYTES)).map(({ error }) => error);
    expect(errors).toMatchObject([1, 0].map((peer) => ({ name: 'DistNetworkError', ranks: [peer] })));
    expect(errors.map(({ message }) => message).join()).toContain(`on interface ${number} of 2`);
  });

  test('a cut of the second is found while nothing is sent', async () => {
    const { hosts, job, join } = await startHosts('tcp', 'eth1,eth0', { heartbeatTimeout: 3000 });
    await join();
    hosts[1].cut();
    const errors = await job.run(({ world, failure }) =>
      failure(world.recv(new Uint8Array(1), 1 - world.rank)),
    );
    expect(errors).toMatchObject([1, 0].map((peer) => ({ name: 'DistNetworkError', ranks: [peer] })));
  });

  test('init fails if the second leads nowhere', async () => {
    const { hosts, join } = await startHosts('tcp', 'eth1,eth0', { heartbeatTimeout: 3000 });
    hosts[1].cut();
    await expect(join()).rejects.toThrow(/on interface 2 of 2/);
  });
});
