import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FileStore, RedisStore, TCPStore } from '@allranks/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startRedis } from '../../packages/store/test/processes.js';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { freePort } from '../harness/ports.js';
import { lacks, lacksCommand, succeeds } from '../harness/prerequisites.js';
import { cleanEnv, type Job, nodeBinary, runRanks, startRanks } from '../harness/ranks.js';

const folder = mkdtempSync(join(tmpdir(), 'allranks-join-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
const newFile = () => `file://${folder}/${files++}`;

async function newRedis() {
  const { port, stop } = await startRedis();
  onTestFinished(stop);
  return `redis://127.0.0.1:${port}`;
}

const MEETINGS = [
  ['a file', async () => newFile()],
  ["rank 0's store", async () => `tcp://127.0.0.1:${await freePort()}`],
  ["rank 0's store, by host name", async () => `tcp://localhost:${await freePort()}`],
  ...(lacksCommand('redis-server') ? [] : [['Redis', newRedis]]),
];

/** Joins, sums the ranks and closes. */
async function visit({ allranks }, options) {
  const world = await allranks.init({ timeout: 60_000, ...options });
  const [sum] = await world.allReduce(Int32Array.of(world.rank + 1));
  await world.close();
  return sum;
}

const refused = ({ allranks, failure }, options) => failure(allranks.init({ timeout: 60_000, ...options }));

describe('with no launcher', () => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(3, { launcher: false, init: false });
  });
  afterAll(() => job.close());

  /** Runs a task in the first processes, each with options of its own. */
  const each = (task, shared, own) =>
    Promise.all(own.map((options, index) => job.ranks[index].run(task, { ...shared, ...options })));
  const THREE = [0, 1, 2].map((rank) => ({ rank, worldSize: 3 }));

  test('a process is a world of one, found by name until it closes', () =>
    job.ranks[0].run(async ({ allranks, assert }) => {
      assert.throws(allranks.getGroup, { code: 'ERR_DIST_NO_GROUP' });
      const world = await allranks.init(Object.freeze({ backend: 'TCP' }));
      assert.deepEqual([world.rank, world.size, world.name, world.backend], [0, 1, 'default', 'tcp']);
      assert.deepEqual([allranks.getGroup() === world, allranks.isElasticLaunched()], [true, false]);
      await assert.rejects(allranks.init(), /called 'default' already/);
      const child = await world.newGroup([0], { name: 'child' });
      await world[Symbol.asyncDispose]();
      assert.deepEqual([allranks.isInitialized(), allranks.isInitialized('child')], [false, false]);
      await assert.rejects(child.barrier(), { code: 'ERR_DIST_CLOSED' });
    }));

  test.each([
    [{ world_size: 2 }, 'TypeError', /no option 'world_size'/],
    [{ rank: 2, worldSize: 2 }, 'RangeError', /rank must be an integer from 0 to 1/],
    [{ rank: 1 }, 'TypeError', /WORLD_SIZE/],
    [{ rank: 0, worldSize: 2 }, 'TypeError', /MASTER_ADDR/],
    [{ initMethod: 'tcp://127.0.0.1' }, 'TypeError', /initMethod must have the form/],
    [{ initMethod: 'env://?size=2' }, 'TypeError', /rank and world_size/],
    [{ backend: ['auto', 'tcp'] }, 'TypeError', /backend must be/],
    [{ backend: 'nccl' }, 'DistBackendError', /'nccl' is not available.*Available here: .*tcp/],
    [{ backend: 'unix,tcp' }, 'DistBackendError', /cannot serve one group together/],
    [{ transports: { tls: {} } }, 'DistBackendError', /cert/i],
  ])('init(%j) is refused', async (options, name, message) => {
    expect(await job.ranks[0].run(refused, options)).toMatchObject({
      name,
      message: expect.stringMatching(message),
    });
  });

  describe.each(MEETINGS)('meeting in %s', (_, newMethod) => {
    test('ranks join again and again, each at its own pace', async () => {
      const method = await newMethod();
      const sums = await Promise.all(
        job.ranks.map(async (process, index) => {
          const results = [];
          for (let round = 0; round < 4; round++) {
            results.push(await process.run(visit, { initMethod: `${method}?rank=${index}&world_size=3` }));
          }
          return results;
        }),
      );
      expect(sums).toEqual(Array(3).fill([6, 6, 6, 6]));
    });

    test('groups of several names form at once', async () => {
      const initMethod = await newMethod();
      const both = [
        each(visit, { initMethod, name: 'a' }, THREE),
        each(visit, { initMethod, name: 'b' }, THREE),
      ];
      expect((await Promise.all(both)).flat()).toEqual(Array(6).fill(6));
    });

    test.each([
      ['world sizes', { worldSize: 3 }, /rank 1 has a world size of 3, but rank 0 of 2/],
      ['backends', { backend: 'uv' }, /rank 1 asks for the backend 'uv', but rank 0 for 'tcp'/],
      [
        'interface counts',
        { transports: { tcp: { iface: ['lo', 'lo'] } } },
        /rank 1 names 2 network interfaces/,
      ],
    ])('different %s are a mismatch on both ranks', async (_, odd, message) => {
      const shared = { initMethod: await newMethod(), worldSize: 2, backend: 'tcp' };
      const errors = await each(refused, shared, [{ rank: 0 }, { rank: 1, ...odd }]);
      const expected = { name: 'DistMismatchError', ranks: [0, 1], message: expect.stringMatching(message) };
      expect(errors).toMatchObject([expected, expected]);
    });

    test('two processes that claim one rank fail, and the others with them', async () => {
      const errors = await each(refused, { initMethod: await newMethod(), worldSize: 3 }, [
        { rank: 0 },
        { rank: 1 },
        { rank: 1 },
      ]);
      const expected = {
        code: 'ERR_DIST_JOIN_CONFLICT',
        ranks: [1],
        message: expect.stringMatching(/claim rank 1/),
      };
      expect(errors).toMatchObject([expected, expected, expected]);
    });

    test('a process that claims a rank of a running group fails alone', async () => {
      const shared = { initMethod: await newMethod(), worldSize: 2 };
      const stay = async ({ allranks }, options) => void (await allranks.init(options));
      await each(stay, shared, [{ rank: 0 }, { rank: 1 }]);
      for (const rank of [0, 1]) {
        expect((await job.ranks[2].run(refused, { ...shared, rank })).message).toMatch(`claim rank ${rank}`);
      }
      await each(
        ({ allranks }) =>
          allranks
            .getGroup()
            .barrier()
            .then(() => allranks.getGroup().close()),
        {},
        [{}, {}],
      );
    });

    test("one rank's failure to listen ends the init of all, and leaves nothing open", async () => {
      const shared = { initMethod: await newMethod(), backend: 'tcp' };
      const descriptors = ({ require }) => require('node:fs').readdirSync('/proc/self/fd').length;
      const broken = THREE.with(2, { ...THREE[2], transports: { tcp: { iface: 'nonesuch0' } } });
      await each(refused, shared, broken);
      const before = await job.run(descriptors);
      for (const { message } of await each(refused, shared, broken)) expect(message).toMatch('nonesuch0');
      expect(await job.run(descriptors)).toEqual(before);
      expect(await each(visit, shared, THREE)).toEqual([6, 6, 6]);
    });

    test('a signal ends the wait', async () => {
      const abort = async ({ allranks, failure }, options) =>
        failure(allranks.init({ ...options, signal: AbortSignal.timeout(200) }));
      const errors = await each(abort, { worldSize: 2 }, [
        { rank: 0, initMethod: await newMethod() },
        { rank: 1, initMethod: await newMethod() },
      ]);
      expect(errors).toMatchObject(Array(2).fill({ name: 'TimeoutError' }));
    });
  });

  test('wherever they meet, a timeout names the missing ranks on all that came', async () => {
    const waitIn = async ([name, newMethod]) => {
      const shared = { initMethod: await newMethod(), name, worldSize: 4 };
      const errors = await each(refused, shared, [{ rank: 0 }, { rank: 2, timeout: 4000 }]);
      expect(errors, name).toMatchObject(Array(2).fill({ name: 'DistTimeoutError', ranks: [1, 3] }));
      const alone = { initMethod: await newMethod(), name, rank: 1, worldSize: 2, timeout: 100 };
      expect(await job.ranks[1].run(refused, alone), name).toMatchObject({
        name: 'DistTimeoutError',
        ranks: [0],
      });
    };
    await Promise.all(MEETINGS.map(waitIn));
  });

  test('a subgroup opens sockets only if it asks for another backend', async () => {
    const task = async ({ allranks, assert, require }, options) => {
      const descriptors = () => require('node:fs').readdirSync('/proc/self/fd').length;
      const world = await allranks.init(options);
      const before = descriptors();
      await (await world.newGroup([0, 2]))?.barrier();
      assert.equal(descriptors(), before);
      for (const backend of ['uv', 'unix']) {
        const other = await world.newGroup([1, 2], { backend });
        if (other)
          assert.deepEqual([other.backend, ...(await other.allGatherObject(world.rank))], [backend, 1, 2]);
      }
      await assert.rejects(
        world.split(0, 0, { backend: world.rank ? 'uv' : 'nccl' }),
        /'nccl' is not available/,
      );
      await world.barrier();
      await world.close();
    };
    await each(task, { initMethod: newFile(), backend: 'tcp' }, THREE);
  });
});

describe('when processes die', () => {
  async function start(size, options = {}) {
    const job = await startRanks(size, { init: false, ...options });
    onTestFinished(() => job.close());
    return job;
  }
  const announced = (job, epoch, rank) => job.store.wait([`allranks/default/${epoch}/card/${rank}`]);

  test('a rank that dies after it has come is named by all, long before the timeout', async () => {
    const job = await start(3);
    const first = job.ranks[0].run(refused, { timeout: 600_000 });
    job.ranks[1].settle(visit, {});
    await announced(job, 1, 1);
    job.ranks[1].kill();
    const errors = await Promise.all([first, job.ranks[2].run(refused, { timeout: 600_000 })]);
    expect(errors).toMatchObject(Array(2).fill({ code: 'ERR_DIST_PEER_DIED', ranks: [1] }));
  });

  test('a rank that is stopped after it has come is named after the heartbeat timeout', async () => {
    const job = await start(3, { env: { ALLRANKS_HEARTBEAT_TIMEOUT: '500' } });
    const first = job.ranks[0].run(refused, { timeout: 600_000 });
    job.ranks[1].settle(visit, {});
    await announced(job, 1, 1);
    await job.ranks[1].stop();
    const errors = await Promise.all([first, job.ranks[2].run(refused, { timeout: 600_000 })]);
    expect(errors).toMatchObject(Array(2).fill({ code: 'ERR_DIST_PEER_SILENT', ranks: [1] }));
  });

  test('what killed runs left in the store does no harm, in whatever order the next comes', async () => {
    const job = await start(6);
    const [a, b, c, d, e, f] = job.ranks;
    const stay = async ({ allranks }, options) => void (await allranks.init(options));
    const kill = (...ranks) => {
      for (const rank of ranks) rank.kill();
      return Promise.all(ranks.map((rank) => rank.exited));
    };
    await Promise.all([a, b].map((process, rank) => process.run(stay, { rank, worldSize: 2 })));
    await kill(a, b);
    for (const [rank, process] of [c, d].entries()) process.settle(stay, { rank, worldSize: 3 });
    await announced(job, 2, 1);
    // A rank 1 that outlived its rank 0 would close the meeting, and so clean up.
    await kill(d, c);

    const early = e.run(visit, { rank: 1, worldSize: 2 });
    await job.store.wait(['allranks/default/2/alarm']);
    expect(await Promise.all([early, f.run(visit, { rank: 0, worldSize: 2 })])).toEqual([3, 3]);
  });
});

describe.concurrent('a rank that died while joining', () => {
  /** With process ids of its own, a process is as far out of sight as one on another host. */
  const APART = ['unshare', '--pid', '--fork', '--kill-child'];
  const noApart = lacks('process namespaces (root and unshare)', succeeds(...APART, 'true'));

  /** Each gives the `initMethod`, and a view of the store. */
  const STORES = {
    async file() {
      const initMethod = newFile();
      return [initMethod, new FileStore(new URL(initMethod))];
    },
    async tcp() {
      const port = await freePort();
      return [`tcp://127.0.0.1:${port}`, TCPStore.connect({ port, timeout: 100_000 })];
    },
    launcher: async () => ['env://', undefined],
    async redis(onFinished) {
      const { port, stop } = await startRedis();
      onFinished(stop);
      return [`redis://127.0.0.1:${port}`, RedisStore.connect(`redis://127.0.0.1:${port}`)];
    },
  };

  /** Four processes for a world of three. */
  async function stage(kind, apart, { onTestFinished }) {
    const job = await startRanks(4, { init: false, prefix: () => (apart ? APART : []) });
    const [initMethod, opening = job.store] = await STORES[kind](onTestFinished);
    onTestFinished(async () => {
      await (await opening).close();
      await job.close();
    });
    const key = (epoch, rank) => `allranks/default/${epoch}/card/${rank}`;
    return {
      opening,
      join: (process, rank, task = visit) =>
        job.ranks[process].settle(task, { initMethod, rank, worldSize: 3 }),
      record: async (epoch, rank) => String(await (await opening).get(key(epoch, rank))),
      kill: (process) => {
        job.ranks[process].kill();
        return job.ranks[process].exited;
      },
    };
  }

  const redis = lacksCommand('redis-server') ? [] : ['redis'];
  /** A file serves processes that see each other, and the other stores those that do not. */
  const cases = (...kinds) => [['file', false], ...[...kinds, ...redis].map((kind) => [kind, !noApart])];
  const SUMS = Array(3).fill({ value: 6 });

  test.for(cases('tcp'))('is started again: %s, apart: %s', async ([kind, apart], context) => {
    const { join, record, kill } = await stage(kind, apart, context);
    const first = join(0, 0);
    join(3, 1);
    const dead = await record(1, 1);
    await kill(3);
    const again = join(1, 1);
    await vi.waitFor(async () => expect(await record(1, 1)).not.toBe(dead), { timeout: 60_000 });
    expect(await Promise.all([first, again, join(2, 2)])).toEqual(SUMS);
  });

  test.for(cases('launcher'))('is started again as rank 0: %s, apart: %s', async ([kind, apart], context) => {
    const { join, record, kill } = await stage(kind, apart, context);
    const second = join(1, 1);
    join(3, 0);
    await record(1, 1);
    await kill(3);
    // Time for rank 1 to see the death.
    await new Promise((resolve) => setTimeout(resolve, 600));
    const again = join(0, 0);
    await record(2, 0);
    expect(await Promise.all([again, second, join(2, 2)])).toEqual(SUMS);
  });

  test('is named, as rank 0, once the others have all come', async (context) => {
    const { join, record, kill } = await stage('launcher', false, context);
    const second = join(1, 1);
    join(0, 0);
    await record(1, 1);
    await kill(0);
    const expected = { error: { code: 'ERR_DIST_PEER_DIED', ranks: [0] } };
    expect(await Promise.all([second, join(2, 2)])).toMatchObject([expected, expected]);
  });

  test.skipIf(noApart)('is not mistaken for one that lives out of sight', async (context) => {
    const { join, record } = await stage('file', true, context);
    const joins = [join(0, 0), join(3, 1)];
    const holder = await record(1, 1);
    joins.push(join(1, 1));
    await vi.waitFor(async () => expect(await record(1, 1)).not.toBe(holder), {
      timeout: 60_000,
      interval: 5,
    });
    // It completes the world, perhaps before the holder has objected.
    join(2, 2);
    const expected = { error: { code: 'ERR_DIST_JOIN_CONFLICT', ranks: [1] } };
    expect(await Promise.all(joins)).toMatchObject(Array(3).fill(expected));
  });

  test.skipIf(noApart)('is not mistaken for one of a group that runs out of sight', async (context) => {
    const { join } = await stage('tcp', true, context);
    const stay = async ({ allranks }, options) => (await allranks.init(options)).rank;
    const ranks = [0, 1, 2];
    expect(await Promise.all(ranks.map((rank) => join(rank, rank, stay)))).toEqual(
      ranks.map((value) => ({ value })),
    );
    expect(await join(3, 1)).toMatchObject({ error: { code: 'ERR_DIST_JOIN_CONFLICT', ranks: [1] } });
  });

  test.skipIf(noApart)('is no rival of a restart that comes too late for the roster', async (context) => {
    const { opening, join, record, kill } = await stage('tcp', true, context);
    join(0, 0);
    join(3, 1);
    await record(1, 1);
    await kill(3);
    join(2, 2);
    await (await opening).wait(['allranks/default/1/verdict']);
    const late = ({ allranks }, options) => allranks.init({ ...options, timeout: 1000 });
    expect(await join(1, 1, late)).toMatchObject({ error: { code: 'ERR_DIST_TIMEOUT' } });
  });
});

test('the store calls of a rank do not grow with the world', async () => {
  const count = async ({ allranks, require }, worldSize) => {
    const store = new (require('@allranks/store').HashStore)();
    const calls = Array(worldSize).fill(0);
    // A thread holds one group of a name, so each rank has a view of the store in which all names are alike.
    const strip = (key) => (Array.isArray(key) ? key.map(strip) : key.replace(/\/rank\d+\//, '/'));
    const counted =
      (rank, method) =>
      (keys, ...rest) => {
        // `check` is also how a waiting rank looks for trouble, which goes by the clock.
        if (method !== 'check') calls[rank]++;
        return store[method](strip(keys), ...rest);
      };
    const view = (rank) =>
      new Proxy(store, {
        get: (_, key) => (typeof store[key] === 'function' ? counted(rank, key) : store[key]),
      });
    const groups = await Promise.all(
      calls.map((_, rank) =>
        allranks.init({ store: view(rank), rank, worldSize, name: `rank${rank}`, backend: 'tcp' }),
      ),
    );
    await Promise.all(groups.map((group) => group.close()));
    return Math.max(...calls);
  };
  const job = await startRanks(1, { launcher: false, init: false });
  onTestFinished(() => job.close());
  expect(await job.run(count, 12)).toEqual(await job.run(count, 2));
});

test.skipIf(lacksCommand('mpirun'))(
  'the example runs under mpirun with nothing set by hand, and leaves no file',
  () => {
    const TMPDIR = join(folder, 'mpi');
    mkdirSync(TMPDIR);
    const example = fileURLToPath(new URL('../../examples/allreduce.js', import.meta.url));
    const flags = ['--allow-run-as-root', '--oversubscribe', '--mca', 'oob_tcp_if_include', 'lo', '-n', '3'];
    const { status, stdout, stderr } = spawnSync('mpirun', [...flags, nodeBinary, example], {
      env: { ...cleanEnv(), TMPDIR },
      encoding: 'utf8',
      timeout: 100_000,
    });
    expect(status, stderr).toBe(0);
    expect(stdout.match(/of 3 .*the sum is \[6, 12, 18, 24/g)).toHaveLength(3);
    expect(readdirSync(join(TMPDIR, `allranks-${process.getuid()}`))).toEqual([]);
  },
);

test.skipIf(lacksNamespaces())('ranks on two hosts find each other, and know their neighbours', async () => {
  const { hosts, destroy } = createNetwork(2);
  onTestFinished(destroy);
  const task = async ({ world }) => [
    world.localRank,
    world.localSize,
    ...(await world.allReduce(Int32Array.of(world.rank))),
  ];
  const results = await runRanks(3, task, {
    launcher: false,
    prefix: (rank) => hosts[rank % 2].prefix,
    env: (rank) => ({
      RANK: `${rank}`,
      WORLD_SIZE: '3',
      MASTER_ADDR: hosts[0].address,
      MASTER_PORT: '29500',
    }),
  });
  expect(results).toEqual([
    [0, 2, 3],
    [0, 1, 3],
    [1, 2, 3],
  ]);
});

test('newGroup with localSync starts during the call, before a close or a blocking wait', async () => {
  const task = async ({ world, rank }) => {
    const first = world.newGroup([0, 1], { localSync: true });
    if (rank === 0) world.recv(new Int8Array(1), 1).waitSync();
    else await first.then(() => world.send(Int8Array.of(1), 0));
    const [second] = await Promise.all([world.newGroup([0, 1], { localSync: true }), world.close()]);
    return [(await first).ranks, second.ranks];
  };
  expect(await runRanks(2, task)).toEqual(
    Array(2).fill([
      [0, 1],
      [0, 1],
    ]),
  );
});
