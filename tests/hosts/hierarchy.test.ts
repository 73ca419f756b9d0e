import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { type Job, startRanks } from '../harness/ranks.js';

const SIZE = 6;
const BYTES = 3 * 2 ** 20;

// Each runs one collective on `bytes` of data, and checks every element.
const collectives = {
  allReduce: async ({ world, assert }, bytes, options) => {
    const data = new Int32Array(bytes / 4).map((_, index) => index * (world.rank + 1));
    await world.allReduce(data, options);
    assert(data.every((value, index) => value === (index * world.size * (world.size + 1)) / 2));
  },
  broadcast: async ({ world, assert }, bytes, options) => {
    const data = new Int32Array(bytes / 4).map((_, index) => index + world.rank);
    await world.broadcast(data, { root: 2, ...options });
    assert(data.every((value, index) => value === index + 2));
  },
  allGather: async ({ world, assert }, bytes, options) => {
    const output = new Int32Array(bytes / 4);
    const length = output.length / world.size;
    const input = new Int32Array(length).map((_, index) => world.rank * length + index);
    await world.allGather(output, input, options);
    assert(output.every((value, index) => value === index));
  },
};

describe.skipIf(lacksNamespaces())("backend 'auto' on two hosts of three ranks, under one host name", () => {
  let network: ReturnType<typeof createNetwork>;
  let job: Job;

  beforeAll(async () => {
    network = createNetwork(2);
    // Ranks alternate between the hosts, so that nothing gains by taking neighbours to be near.
    job = await startRanks(SIZE, {
      backend: 'auto',
      launcher: false,
      prefix: (rank) => network.hosts[rank % 2].prefix,
      init: (rank) => ({ initMethod: `tcp://${network.hosts[0].address}:29500`, rank, worldSize: SIZE }),
    });
  });

  afterAll(async () => {
    await job?.close();
    network?.destroy();
  });

  /** What each host received during a task, as a multiple of BYTES. */
  async function received(task, ...args) {
    const before = network.hosts.map((host) => host.traffic().received);
    await job.run(task, BYTES, ...args);
    return network.hosts.map((host, index) => (host.traffic().received - before[index]) / BYTES);
  }

  /** The data itself, and up to a quarter of BYTES for headers, acknowledgements and retransmissions. */
  function expectTraffic(measured, expected) {
    for (const [host, multiple] of expected.entries()) {
      expect(measured[host]).toBeGreaterThanOrEqual(multiple);
      expect(measured[host]).toBeLessThan(multiple + 0.25);
    }
  }

  test('two ranks share memory exactly if they are on one host', () => {
    const segments = job.ranks.map(({ pid }) =>
      readFileSync(`/proc/${pid}/maps`, 'latin1').match(/\d+(?= +\/memfd:allranks)/g),
    );
    const sharers = segments.map((own, rank) =>
      segments.flatMap((theirs, peer) =>
        peer !== rank && theirs.some((inode) => own.includes(inode)) ? [peer] : [],
      ),
    );
    expect(sharers).toEqual([
      [2, 4],
      [3, 5],
      [0, 4],
      [1, 5],
      [0, 2],
      [1, 3],
    ]);
  });

  test('a message inside a host uses no interface, and one between hosts crosses the link', async () => {
    const message = async ({ world }, bytes, peer) => {
      if (world.rank === 0) await world.send(new Uint8Array(bytes), peer);
      if (world.rank === peer) await world.recv(new Uint8Array(bytes), 0);
    };
    const loopback = () =>
      Number(/lo: *(\d+)/.exec(readFileSync(`/proc/${job.ranks[0].pid}/net/dev`, 'latin1'))[1]);
    const before = loopback();
    expectTraffic(await received(message, 2), [0, 0]);
    expect(loopback() - before).toBeLessThan(BYTES / 4);
    expectTraffic(await received(message, 1), [0, 1]);
  });

  test.each([
    // Every step of the ring crosses the link, and each of a host's three ranks receives 2(p-1)/p of the data.
    { name: 'allReduce', once: [1, 1], algorithm: 'ring', flat: [5, 5] },
    { name: 'broadcast', once: [0, 1], algorithm: 'direct', flat: [0, 3] },
    // The other host has half of the blocks.
    { name: 'allGather', once: [0.5, 0.5], algorithm: 'direct', flat: [1.5, 1.5] },
  ])('$name puts the data on the link once, unlike $algorithm', async ({ name, once, algorithm, flat }) => {
    expectTraffic(await received(collectives[name], {}), once);
    const measured = await received(collectives[name], { algorithm });
    for (const [host, multiple] of flat.entries()) expect(measured[host]).toBeGreaterThanOrEqual(multiple);
  });
});
