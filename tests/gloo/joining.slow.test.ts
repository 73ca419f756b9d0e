import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { freePort } from '../harness/ports.js';
import { lacksTorch } from '../harness/prerequisites.js';
import { expectSums, mixed } from './jobs.js';

const KEY = 'default_pg/0//cpu//0/';
const NO_LAUNCHER = {
  RANK: undefined,
  WORLD_SIZE: undefined,
  MASTER_ADDR: undefined,
  MASTER_PORT: undefined,
};

const failToJoin = (rank, options = {}) =>
  rank.run(
    ({ allranks, failure }, options) => failure(allranks.init({ backend: 'gloo', ...options })),
    options,
  );

/** Where a rank listens, as its record in the store says. */
async function endpointOf(store, rank) {
  const record = await store.get(KEY + rank);
  const address = record.subarray(16 + record.readUInt32LE());
  return {
    family: address.readUInt16LE(),
    port: address.readUInt16BE(2),
    host: address.subarray(4, 8).join('.'),
  };
}

describe.skipIf(lacksTorch())('joining a torch job', () => {
  test.each(['NTT', 'TNT'])(
    'by env://, where rank 0 of %s hosts the store and may leave first',
    async (layout) => {
      const job = await mixed(layout, { launcher: false, env: { GLOO_SOCKET_IFNAME: undefined } });
      await expectSums(job);
      await job.both(
        ({ world }) => world.barrier().then(() => world.close()),
        'dist.barrier(); dist.destroy_process_group()',
      );
    },
  );

  test.each(['NT', 'TN'])('by tcp://, with the ranks %s', async (layout) => {
    const job = await mixed(layout, { launcher: false, join: false, env: NO_LAUNCHER });
    await job.both(
      async (context, initMethod) => {
        context.world = await context.allranks.init({
          backend: 'gloo',
          initMethod,
          rank: context.rank,
          worldSize: 2,
        });
      },
      'dist.init_process_group("gloo", init_method=args[0], rank=rank, world_size=2)',
      `tcp://127.0.0.1:${await freePort()}`,
    );
    await expectSums(job);
  });

  test('in a store that the program gives', async () => {
    const job = await mixed('TN', { join: false });
    await job.both(
      async (context, port) => {
        const store = await context.require('@allranks/store').TCPStore.connect({ port });
        context.world = await context.allranks.init({ backend: 'gloo', store });
      },
      'dist.init_process_group("gloo", store=dist.TCPStore("127.0.0.1", args[0]), rank=rank, world_size=2)',
      job.store.port,
    );
    await expectSums(job);
  });

  test('again, in a store that still holds the records of the last time', async () => {
    const job = await mixed('NTN');
    const before = await endpointOf(job.store, 2);
    await job.both(
      ({ world }) => world.barrier().then(() => world.close()),
      'dist.barrier(); dist.destroy_process_group()',
    );
    const join = async (context) => {
      context.world = await context.allranks.init({ backend: 'gloo' });
    };
    const first = await endpointOf(job.store, 0);
    const joined = [job.ranks[0].run(join), job.ranks[2].run(join)];
    // Torch takes whatever record it finds, so it comes last.
    await vi.waitFor(async () => {
      expect(await endpointOf(job.store, 0)).not.toEqual(first);
      expect(await endpointOf(job.store, 2)).not.toEqual(before);
    }, 60_000);
    await Promise.all([...joined, job.ranks[1].run('dist.init_process_group("gloo")')]);
    await expectSums(job);
  });

  test('listens on the named interface alone, and strangers there do no harm', async () => {
    const job = await mixed('NT', { join: false });
    const joined = job.ranks[0].run(async (context) => {
      context.world = await context.allranks.init({ backend: 'gloo' });
    });
    const { host, port } = await endpointOf(job.store, 0);
    const listeners = readFileSync('/proc/net/tcp', 'latin1')
      .split('\n')
      .map((line) => line.trim().split(/\s+/));
    const own = listeners.filter(
      ([, local, , state]) => state === '0A' && Number.parseInt(local.split(':')[1], 16) === port,
    );
    expect([host, ...own.map(([, local]) => local.split(':')[0])]).toEqual(['127.0.0.1', '0100007F']);
    const visit = (bytes) => {
      const socket = connect(port, host)
        .on('error', () => {})
        .resume();
      onTestFinished(() => void socket.destroy());
      socket.write(bytes);
      return new Promise((resolve) => socket.on('close', resolve));
    };
    const claim = (rank) => Buffer.from(BigInt64Array.of(BigInt(rank)).buffer);
    await Promise.all(['GET / HTTP/1.1\r\n\r\n', claim(0), claim(2), claim(-1)].map(visit));
    await Promise.race(Array.from({ length: 80 }, () => visit('abc')));
    await Promise.all([joined, job.ranks[1].run('dist.init_process_group("gloo")')]);
    await visit(claim(1));
    await expectSums(job);
  });

  test('refuses what the protocol cannot give, and wrong options', async () => {
    const job = await mixed('N', { join: false });
    const [rank] = job.ranks;
    const unsupported = (text) => ({ code: 'ERR_DIST_UNSUPPORTED', message: expect.stringContaining(text) });
    expect(await failToJoin(rank, { secret: 'hush' })).toMatchObject(unsupported('no authentication'));
    expect(await failToJoin(rank, { initMethod: `file://${job.folder}/store` })).toMatchObject(
      unsupported('file locks'),
    );
    const withOptions = (gloo) => failToJoin(rank, { transports: { gloo } });
    expect(await withOptions({ iface: 'none0' })).toMatchObject({
      code: 'ERR_DIST_ADDRESS',
      message: expect.stringContaining('lo (127.0.0.1/8)'),
    });
    for (const wrong of [{ iface: [] }, { iface: 7 }, { port: 1 }])
      expect((await withOptions(wrong)).name).toBe('TypeError');
    await rank.run(() => Object.assign(process.env, { TORCH_DISTRIBUTED_DEBUG: 'DETAIL' }) && 0);
    expect(await failToJoin(rank)).toMatchObject(unsupported('DETAIL'));
  });

  test('says which torch was tested, if a record is not understood', async () => {
    const job = await mixed('NN', { join: false });
    await job.store.set(`${KEY}1`, Buffer.alloc(170, 1));
    expect(await failToJoin(job.ranks[0])).toMatchObject({
      code: 'ERR_DIST_PROTOCOL',
      ranks: [1],
      message: expect.stringMatching(
        /^Rank 0: joining .* rank 1 is not understood.* tested with torch 2\.13/,
      ),
    });
  });

  test('publishes nothing for a world of another size', async () => {
    const job = await mixed('TN', { join: false, env: (rank) => ({ WORLD_SIZE: `${3 - rank}` }) });
    void job.ranks[0].settle('dist.init_process_group("gloo")');
    expect(await failToJoin(job.ranks[1])).toMatchObject({ code: 'ERR_DIST_JOIN_CONFLICT', ranks: [0] });
    expect(await job.store.check([`${KEY}1`])).toBe(false);
  });

  test('names the ranks that never came, and heeds a signal', async () => {
    const job = await mixed('NNN', { join: false });
    const aborted = await job.ranks[2].run(({ allranks, failure }) =>
      failure(allranks.init({ backend: 'gloo', signal: AbortSignal.timeout(300) })),
    );
    expect(aborted.name).toBe('TimeoutError');
    expect(await failToJoin(job.ranks[1], { timeout: 1000 })).toMatchObject({
      code: 'ERR_DIST_TIMEOUT',
      ranks: [0],
    });
    expect(await failToJoin(job.ranks[0], { timeout: 1000 })).toMatchObject({
      code: 'ERR_DIST_TIMEOUT',
      ranks: [1, 2],
    });
  });

  describe.skipIf(lacksNamespaces())('on several hosts', () => {
    async function hostsWith(interfaces) {
      const { hosts, destroy } = createNetwork(3, interfaces);
      onTestFinished(destroy);
      await vi.waitFor(() => expect(hosts.every((host) => host.isUp())).toBe(true), 30_000);
      return hosts;
    }
    const on = (hosts, layout, env, more) =>
      mixed(layout, {
        launcher: false,
        namespaces: hosts.map(({ name }) => name),
        env: (rank) => ({ MASTER_ADDR: hosts[0].address, ...env(layout[rank]) }),
        ...more,
      });
    const ip = (host, words) =>
      execFileSync('ip', ['-n', host.name, ...words.split(' ')], { encoding: 'utf8' });

    test('two interfaces both carry calls', async () => {
      const hosts = await hostsWith(2);
      const job = await on(hosts, 'TNT', () => ({ GLOO_SOCKET_IFNAME: 'eth0,eth1' }));
      await job.both(async ({ world }) => {
        for (const _ of [0, 1]) await world.allReduce(new Float32Array(250_000));
      }, 'for _ in (0, 1): dist.all_reduce(torch.zeros(250_000))');
      await expectSums(job);
      for (const device of ['eth0', 'eth1']) {
        expect(
          JSON.parse(ip(hosts[1], `-json -stats link show ${device}`))[0].stats64.tx.bytes,
        ).toBeGreaterThan(1e6);
      }
    });

    test('Node finds its interface by the route to the store', async () => {
      const env = (kind) => ({ GLOO_SOCKET_IFNAME: kind === 'T' ? 'eth0' : undefined });
      await expectSums(await on(await hostsWith(2), 'NTN', env));
    });

    test.each(['NTN', 'TNT'])('over IPv6, with the ranks %s', async (layout) => {
      const hosts = await hostsWith(1);
      for (const [index, host] of hosts.entries()) {
        ip(host, 'address flush dev eth0');
        ip(host, `address add fd00:77::${3 - index}/64 dev eth0 nodad`);
      }
      await expectSums(
        await on(hosts, layout, () => ({ GLOO_SOCKET_IFNAME: 'eth0', MASTER_ADDR: 'fd00:77::3' })),
      );
    });

    test('over IPv6 addresses that are link-local', async () => {
      const hosts = await hostsWith(2);
      for (const [index, host] of hosts.entries()) {
        ip(host, 'address flush dev eth1');
        ip(host, `address add fe80::${index + 1}/64 dev eth1 nodad`);
      }
      await expectSums(await on(hosts, 'NTN', () => ({ GLOO_SOCKET_IFNAME: 'eth1' })));
    });

    test('ranks with different IP families are told so', async () => {
      const hosts = await hostsWith(1);
      ip(hosts[0], 'address add fd00:77::1/64 dev eth0 nodad');
      const job = await on(hosts.slice(0, 2), 'NT', () => ({ GLOO_SOCKET_IFNAME: 'eth0' }), { join: false });
      void job.ranks[1].settle('dist.init_process_group("gloo")');
      expect(await failToJoin(job.ranks[0], { transports: { gloo: { iface: 'fd00::/16' } } })).toMatchObject({
        code: 'ERR_DIST_ADDRESS',
        ranks: [1],
        message: expect.stringContaining('one IP family'),
      });
    });
  });
});
