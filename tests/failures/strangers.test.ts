import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../harness/ports.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { ALL, NEVER, on, start } from './setups.js';
import { listeningPorts, visit } from './visitors.js';

const MiB = 2 ** 20;
const VALIDATE = Buffer.from('00cef7853c', 'hex');
const NOISE = createHash('shake256', { outputLength: 2 ** 16 })
  .update('noise')
  .digest();
const JUNK = [
  NOISE,
  'GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n',
  Buffer.alloc(4096, 0xff),
  Buffer.alloc(4096),
  Buffer.concat([Buffer.from('allranks\x01\0\0\0\0\0\0\0'), NOISE]),
  Buffer.concat([VALIDATE, Buffer.of(1), Buffer.alloc(64, 0xff)]),
];

/** Where a rank listens: its store and its transport. */
function placesOf({ pid }) {
  const table = execFileSync('ss', ['-Hlxp'], { encoding: 'utf8' });
  const rows = table.split('\n').filter((row) => row.includes(`pid=${pid},`));
  const paths = rows.map((row) => row.split(/\s+/)[4]);
  return [...(listeningPorts().get(pid) ?? []), ...paths];
}

/** Sends junk, which must cost its connection, and leaves more idle connections than a listener keeps. */
async function pester(place) {
  for (const junk of JUNK) await (await visit(place, junk)).closed;
  const idle = [];
  for (let count = 0; count < 400; count++)
    idle.push(await visit(place, count % 2 ? '' : 'a'.repeat(count % 3)));
  return idle;
}

const sum = async ({ world, rank }) => (await world.allReduce(new Int32Array(2 ** 17).fill(rank + 1))).at(-1);

/** Joins, but once it listens and before it publishes its address, waits for `state.proceed()`. */
async function joinSlowly(context, options) {
  const { prototype } = context.require('@allranks/store').PrefixStore;
  const { multiSet } = prototype;
  const gate = new Promise((resolve) => {
    context.state.proceed = resolve;
  });
  prototype.multiSet = function (...args) {
    return gate.then(() => multiSet.apply(this, args));
  };
  context.world = await context.allranks.init({ ...options, rank: context.rank });
}

describe.skipIf(lacksCommand('ss')).each(['tcp', 'tls', 'uv', 'unix'])('over %s', (backend) => {
  test('junk and hundreds of idle connections, before, during and after init, disturb nothing', async () => {
    const job = await start(3, backend, { launcher: false, init: false });
    const port = await freePort();
    const options = { initMethod: `tcp://127.0.0.1:${port}`, worldSize: 3, timeout: NEVER, secret: 'ours' };
    const listening = (rank, count) =>
      vi.waitFor(() => expect(placesOf(rank)).toHaveLength(count), { timeout: 60_000, interval: 100 });

    const joined = [job.ranks[0].run(joinSlowly, options)];
    await listening(job.ranks[0], 1);
    await pester(port);
    joined.push(on(job.ranks.slice(1), joinSlowly, options));
    await Promise.all(job.ranks.map((rank, index) => listening(rank, index === 0 ? 2 : 1)));
    const places = job.ranks.flatMap(placesOf);
    const crowds = await Promise.all(places.map(pester));
    await job.run(({ state }) => state.proceed());
    await Promise.all(joined);
    expect(await job.run(sum)).toEqual([6, 6, 6]);
    // Each listener keeps 256 at most.
    for (const crowd of crowds) {
      const open = () => crowd.filter(({ socket }) => !socket.closed).length;
      await vi.waitFor(() => expect(open()).toBeLessThanOrEqual(256), 5000);
    }

    let pestering = true;
    const pestered = Promise.all(places.slice(0, 2).map(pester)).finally(() => {
      pestering = false;
    });
    while (pestering) expect(await job.run(sum)).toEqual([6, 6, 6]);
    await pestered;
  });
});

// Node 20 cannot dial the abstract socket on which shm listens.
const PESTER_SHM = `
import socket, sys
def dial():
    visitor = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)
    visitor.connect('\\0' + sys.argv[1][1:])
    return visitor
for junk in [b'GET / HTTP/1.1', b'\\xff' * 4096, bytes(4096)]:
    visitor = dial()
    visitor.send(junk)
    try:
        assert visitor.recv(1) == b''
    except ConnectionResetError:
        pass
idle = [dial() for _ in range(400)]
print('idle', flush=True)
sys.stdin.read()`;

test.skipIf(lacksCommand('ss') || lacksCommand('python3'))(
  'over shm, junk and hundreds of idle connections keep no pair from connecting',
  async () => {
    const job = await start(3, 'shm', { launcher: false, init: false });
    const initMethod = `tcp://127.0.0.1:${await freePort()}`;
    const join = async (context, options) => {
      context.world = await context.allranks.init({ ...options, rank: context.rank });
    };
    await job.run(join, { initMethod, worldSize: 3, timeout: NEVER, connect: 'lazy' });
    for (const rank of job.ranks) {
      const place = placesOf(rank).find((place) => String(place).startsWith('@'));
      const stranger = spawn('python3', ['-c', PESTER_SHM, place], { stdio: ['pipe', 'pipe', 'inherit'] });
      onTestFinished(() => void stranger.kill());
      const [said] = await Promise.race([once(stranger.stdout, 'data'), once(stranger, 'exit')]);
      expect(String(said)).toMatch(/^idle/);
    }
    const later = async ({ world }) => {
      const group = await world.newGroup([0, 1, 2], { backend: 'shm' });
      return (await group.allReduce(Int32Array.of(group.rank + 1)))[0];
    };
    expect([await job.run(sum), await job.run(later)]).toEqual([
      [6, 6, 6],
      [6, 6, 6],
    ]);
  },
);

describe.each(ALL)('over %s', (backend) => {
  test('a sender that is 1 GiB ahead costs its receiver little memory, and loses nothing', async () => {
    const job = await start(2, backend);
    const [, grown] = await job.run(async ({ world, rank, assert, sleep }) => {
      const sizes = [...Array(3000).fill(8), ...Array(1024).fill(2 ** 17), ...Array(112).fill(2 ** 23)];
      const data = new Uint8Array(2 ** 23).fill(rank + 1);
      const signal = await world.split(0);
      const before = process.memoryUsage.rss();
      const sends = rank === 0 ? sizes.map((size) => world.send(data.subarray(0, size), 1)) : [];
      await signal.barrier();
      await sleep(300);
      const grown = process.memoryUsage.rss() - before;
      // The first of the large ones shows that they follow in order. The rest need not be moved.
      for (const size of rank === 1 ? sizes.slice(0, 3000 + 1024 + 1) : []) {
        assert.deepEqual([(await world.recv(data.fill(0, 0, 1), 0)).byteLength, data[0]], [size, 1]);
      }
      for (const send of sends) send.catch(() => {});
      return grown;
    });
    expect(grown).toBeLessThan(32 * MiB);
  });
});

test('a process with a wrong secret, or none, is refused, and the job forms without it', async () => {
  const job = await start(3, 'tcp', { launcher: false, init: false });
  const options = { initMethod: `tcp://127.0.0.1:${await freePort()}`, worldSize: 2, timeout: NEVER };
  const join = async (context, options) => {
    context.world = await context.allranks.init({ ...options, rank: context.rank });
  };
  const first = job.ranks[0].run(join, { ...options, secret: 'ours' });
  for (const secret of ['theirs', '']) {
    const attempt = ({ allranks, failure }, options) => failure(allranks.init({ ...options, rank: 1 }));
    expect(await job.ranks[2].run(attempt, { ...options, secret })).toMatchObject({
      code: 'ERR_DIST_STORE_SECRET',
    });
  }
  await Promise.all([first, job.ranks[1].run(join, { ...options, secret: 'ours' })]);
  expect(await on(job.ranks.slice(0, 2), sum)).toEqual([3, 3]);
});

test.each(ALL)(
  'over %s, ranks with different secrets do not connect, though their store has none',
  async (backend) => {
    const job = await start(2, backend, { init: false });
    const errors = await job.run(({ allranks, rank, failure }) =>
      failure(allranks.init({ secret: `of ${rank}` })),
    );
    expect(errors).toMatchObject(Array(2).fill({ message: expect.stringContaining('secret') }));
  },
);

test('a store with no secret that is short of descriptors drops the clients that never made a call', async () => {
  const prefix = () => ['sh', '-c', 'ulimit -n 100 && exec "$@"', 'sh'];
  const job = await start(2, 'tcp', { launcher: false, init: false, prefix });
  const [host, client] = job.ranks;
  const port = await host.run(async ({ state, require }) => {
    state.store = await require('@allranks/store').TCPStore.listen({ secret: '' });
    return state.store.port;
  });
  const count = async ({ require }, port) =>
    (await require('@allranks/store').TCPStore.connect({ port, secret: '', timeout: 20_000 })).add('n', 1);
  const ping = Buffer.concat([VALIDATE, Buffer.from('\x0dping')]);
  for (let index = 0; index < 200; index++) {
    expect(String(await (await visit(port, ping)).read(4))).toBe('ping');
  }
  expect(await client.run(count, port)).toBe(1);
  expect(await host.run(({ state }) => state.store.add('n', 1))).toBe(2);
});
