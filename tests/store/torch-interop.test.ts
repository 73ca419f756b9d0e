import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { init } from '@allranks/collectives';
import { registerBackend } from '@allranks/core';
import { PrefixStore, TCPStore } from '@allranks/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../harness/ports.js';
import { lacksTorch, python } from '../harness/prerequisites.js';

let child: ReturnType<typeof spawn>;
const pending = new Map();

function startTorch() {
  child = spawn(python, [fileURLToPath(new URL('torch-client.py', import.meta.url))]);
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  child.on('close', () => {
    for (const { reject } of pending.values()) reject(new Error(`Python ended: ${log}`));
  });
  createInterface({ input: child.stdout }).on('line', (line) => {
    const { id, result, error } = JSON.parse(line, (_, item) =>
      item?.hex === undefined ? item : Buffer.from(item.hex, 'hex'),
    );
    if (error) pending.get(id).reject(new Error(error));
    else pending.get(id).resolve(result ?? undefined);
    pending.delete(id);
  });
}

function callTorch(store, method, ...args) {
  const id = randomUUID();
  const bytes = (_, item) =>
    item?.type === 'Buffer' ? { hex: Buffer.from(item.data).toString('hex') } : item;
  child.stdin.write(`${JSON.stringify({ id, store, method, args }, bytes)}\n`);
  return new Promise((resolve, reject) => pending.set(id, { resolve, reject }));
}

/** One of torch's stores under the names of ours. */
async function torchStore(options) {
  const name = randomUUID();
  const port = await callTorch(name, 'open', {
    wait_for_workers: false,
    timeout: { ms: 60_000 },
    ...options,
  });
  const call = (method, ...args) => callTorch(name, method, ...args);
  const store = {
    name,
    port,
    wait: (keys, { timeout = 60_000 } = {}) => call('wait', keys, { ms: timeout }),
    queuePop: (key, { block = true } = {}) => call('queue_pop', key, block),
    barrier: (key, size, { timeout = 60_000 } = {}) => call('barrier', key, size, { ms: timeout }),
  };
  const alike =
    'set get add append check compare_set delete_key multi_get multi_set num_keys list_keys queue_push queue_len';
  for (const method of alike.split(' ')) {
    store[method.replace(/_(.)/, (_, letter) => letter.toUpperCase())] = (...args) => call(method, ...args);
  }
  return store;
}

async function ours(opening) {
  const store = await opening;
  onTestFinished(() => store.close({ linger: 0 }));
  return store;
}

const servers = {
  torch: () => torchStore({ port: 0, is_master: true }),
  'torch without libuv': () => torchStore({ port: 0, is_master: true, use_libuv: false }),
  allranks: () => ours(TCPStore.listen({ secret: '' })),
};
const clients = {
  torch: (port) => torchStore({ port }),
  allranks: (port) => ours(TCPStore.connect({ port, secret: '' })),
};

const stillWaits = async (promise) => (await Promise.race([promise, sleep(60, 'waits')])) === 'waits';
const text = async (promise) => String(await promise);

describe.skipIf(lacksTorch())('TCPStore and torch', () => {
  beforeAll(startTorch);
  afterAll(() => void child.kill('SIGKILL'));

  // Torch against itself proves that the expected values are torch's.
  describe.each([
    ['torch', 'torch'],
    ['torch', 'allranks'],
    ['allranks', 'torch'],
    ['allranks', 'torch without libuv'],
  ])('a client from %s with a server from %s', (clientKind, serverKind) => {
    async function meet() {
      const host = await servers[serverKind]();
      return {
        host,
        client: await clients[clientKind](host.port),
        another: () => clients[clientKind](host.port),
      };
    }

    test('reads and writes', async () => {
      const { host, client } = await meet();
      const before = await client.numKeys();
      const bytes = Buffer.from(Array.from({ length: 200_000 }, (_, index) => (index * 7) % 251));
      await client.set('ключ', bytes);
      expect((await host.get('ключ')).equals(bytes)).toBe(true);
      expect((await client.get('ключ')).equals(bytes)).toBe(true);

      await client.multiSet(['a', 'empty'], ['1', '']);
      await client.append('a', '2');
      await client.append('b', 'new');
      expect((await client.multiGet(['b', 'empty', 'a', 'b'])).map(String)).toEqual(['new', '', '12', 'new']);
      expect([await client.add('a', -20), await client.add('n', 2 ** 40)]).toEqual([-8, 2 ** 40]);
      expect(await text(host.get('a'))).toBe('-8');

      expect(await text(client.compareSet('c', 'guess', 'x'))).toBe('guess');
      expect([await client.check(['a', 'c']), await client.check(['a', 'empty'])]).toEqual([false, true]);
      expect(await text(client.compareSet('c', '', 'first'))).toBe('first');
      expect(await text(client.compareSet('c', '', 'second'))).toBe('first');
      expect(await text(client.compareSet('c', 'first', 'third'))).toBe('third');

      expect([await client.deleteKey('b'), await client.deleteKey('b')]).toEqual([true, false]);
      expect((await client.numKeys()) - before).toBe(5);
      expect((await client.listKeys()).filter((key) => key !== 'init/').sort()).toEqual([
        'a',
        'c',
        'empty',
        'n',
        'ключ',
      ]);
    });

    test('takes the longest key and the largest value', async () => {
      const { host, client } = await meet();
      const [key, value] = ['k'.repeat(8191), 'v'.repeat(8 * 2 ** 20)];
      await client.set(key, value);
      await client.wait([key]);
      expect(await host.deleteKey(key)).toBe(true);
    });

    test('waits, times out and waits again', async () => {
      const { host, client } = await meet();
      await expect(client.wait(['x'], { timeout: 30 })).rejects.toThrow(/time/i);
      const values = client.multiGet(['x', 'y']);
      await host.set('x', 'first');
      expect(await stillWaits(values)).toBe(true);
      await host.add('y', 2);
      expect(await text(values)).toBe('first,2');
    });

    // Torch's client makes one call at a time, and its older server has no queues.
    const testOurClient = clientKind === 'allranks' ? test : () => {};
    const testQueues = serverKind === 'torch without libuv' ? () => {} : test;

    testOurClient('answers its own waits', async () => {
      const { client } = await meet();
      const keys = ['p', 'q', 'r'];
      const values = keys.map((key) => client.get(key));
      for (const [index, key] of keys.entries()) {
        expect(await stillWaits(values[index])).toBe(true);
        await client.set(key, key.toUpperCase());
        expect(await text(values[index])).toBe(key.toUpperCase());
      }
    });

    testQueues('queues', async () => {
      const { host, client, another } = await meet();
      const before = await client.numKeys();
      await client.queuePush('q', 'one');
      await client.queuePush('q', 'two');
      expect([await client.queueLen('q'), await client.check(['q']), await client.numKeys()]).toEqual([
        2,
        true,
        before,
      ]);
      expect(await client.listKeys()).not.toContain('q');
      expect([await text(host.queuePop('q')), await text(client.queuePop('q'))]).toEqual(['one', 'two']);
      expect([await client.queueLen('q'), await client.check(['q'])]).toEqual([0, false]);
      await expect(client.queuePop('q', { block: false })).rejects.toThrow(/empty|nothing/i);

      // torch waits and then pops, and fails if a latecomer got in between. Only our server tells who has come.
      const poppers = clientKind === serverKind ? [client] : [client, await another()];
      for (const popper of poppers) await popper.numKeys();
      const served = host.requestsServed;
      const pops = poppers.map((popper) => popper.queuePop('q'));
      if (serverKind === 'allranks')
        await expect.poll(() => host.requestsServed, { timeout: 60_000 }).toBe(served + 2);
      expect(await stillWaits(Promise.race(pops))).toBe(true);
      await host.queuePush('q', 'three');
      expect(await text(Promise.race(pops))).toBe('three');
      await host.queuePush('q', 'two');
      expect((await Promise.all(pops)).map(String).sort()).toEqual(['three', 'two'].slice(0, pops.length));
    });

    test('meets at a barrier', async () => {
      const { host, client, another } = await meet();
      const early = [client.barrier('b', 3), (await another()).barrier('b', 3)];
      expect(await stillWaits(Promise.race(early))).toBe(true);
      await Promise.all([...early, host.barrier('b', 3)]);
      expect(await text(client.get('b'))).toBe('3');
      await client.barrier('b', 3);
      await expect(client.barrier('lonely', 2, { timeout: 30 })).rejects.toThrow(/time/i);
      expect(await client.add('n', 1)).toBe(1);
    });
  });

  test('the two PrefixStores name keys alike', async () => {
    const host = await servers.torch();
    await callTorch('view', 'prefix', 'job', host.name);
    await new PrefixStore('job', await clients.allranks(host.port)).set('k', 'v');
    expect(await text(callTorch('view', 'get', 'k'))).toBe('v');
  });

  test("countAsWorker releases torch's server that waits for its workers", async () => {
    const port = await freePort();
    const host = torchStore({ port, is_master: true, world_size: 2, wait_for_workers: true });
    await clients.allranks(port);
    expect(await stillWaits(host)).toBe(true);
    await ours(TCPStore.connect({ port, secret: '', countAsWorker: true }));
    expect((await host).port).toBe(port);
  });

  test("a backend's store can count as a worker too", async () => {
    const port = await freePort();
    const host = torchStore({ port, is_master: true, world_size: 2, wait_for_workers: true });
    const join = async ({ openStore }) => {
      await openStore({ countAsWorker: true });
      throw new Error(`torch went on at ${(await host).port}`);
    };
    registerBackend({ name: 'guest', isAvailable: () => true, join });
    const initMethod = `tcp://127.0.0.1:${port}?rank=1&world_size=2`;
    await expect(init({ backend: 'guest', initMethod })).rejects.toThrow(`torch went on at ${port}`);
  });

  test("a client with a secret is told that torch's server has none", async () => {
    const { port } = await servers.torch();
    await expect(TCPStore.connect({ port, secret: 's' })).rejects.toThrow('the server has none');
  });

  test("a server with a secret turns torch's client away", async () => {
    const host = await ours(TCPStore.listen({ secret: 's' }));
    await expect(torchStore({ port: host.port, timeout: { ms: 1000 } })).rejects.toThrow(/ping|time/i);
    expect(host.requestsServed).toBe(0);
  });
});
