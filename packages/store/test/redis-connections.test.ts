import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { RedisStore } from '@allranks/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksCommand } from '../../../tests/harness/prerequisites.js';
import { failure, redisForTest, start } from './processes.js';

const LOST = 'ERR_DIST_STORE_LOST';

async function open(url) {
  const store = await RedisStore.connect(url);
  onTestFinished(() => store.close());
  return store;
}

/** Passes everything on, but hangs up in place of the reply to the next request that has the text `cutAt`. */
async function proxyTo(port) {
  const proxy = { url: '', cutAt: undefined };
  const server = createServer((client) => {
    const upstream = connect(port, '127.0.0.1');
    let cutting = false;
    client.on('data', (request) => {
      if (proxy.cutAt && request.includes(proxy.cutAt)) [cutting, proxy.cutAt] = [true, undefined];
      upstream.write(request);
    });
    upstream.on('data', (reply) => (cutting ? client.destroy() : client.write(reply)));
    client.on('error', () => {}).on('close', () => upstream.destroy());
    upstream.on('error', () => {}).on('close', () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  proxy.url = `redis://127.0.0.1:${server.address().port}`;
  return proxy;
}

describe.skipIf(lacksCommand('redis-server'))('a connection that ends', () => {
  test('for being idle is replaced, however the time was spent, and the process still exits', async () => {
    const { url, port } = await redisForTest('--timeout', '1');
    const add = `store.add('steps', 1)`;
    const ways = [
      `while (connected()) await sleep(200); await ${add}`,
      `block(); await ${add}`,
      `block(); await Promise.all([store.get('steps'), ${add}])`,
      `const added = ${add}; block(); await added`,
      `const added = ${add}; await null; await null; block(); await added`,
      `const added = ${add}; await new Promise(setImmediate); block(); await added`,
      `const waiting = store.get('late'); await sleep(20); block(); await store.set('late', ''); await waiting; await ${add}`,
    ];
    // Each has a database of its own, by which the server's list of clients shows it.
    const runs = ways.map((way, index) =>
      start(`
        import { execFileSync } from 'node:child_process';
        import { setTimeout as sleep } from 'node:timers/promises';
        const connected = () => execFileSync('redis-cli', ['-p', '${port}', 'client', 'list']).includes(' db=${index + 1} ');
        const block = () => {
          while (connected()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
        };
        const store = await RedisStore.connect('${url}/${index + 1}');
        await ${add};
        ${way};
        console.log(await ${add});`),
    );
    const results = await Promise.all(runs.map(async (run) => [await run.line(), await run.exited]));
    expect(results).toEqual(ways.map(() => ['3', 0]));
  });

  test('during a read is replaced, and the read repeated', async () => {
    const proxy = await proxyTo((await redisForTest()).port);
    const store = await open(proxy.url);
    await store.set('key', 'value');
    proxy.cutAt = 'HMGET';
    expect(String(await store.get('key'))).toBe('value');
    expect(proxy.cutAt).toBeUndefined();
  });

  test('during a write is the end of the store, and the write is not repeated', async () => {
    const redis = await redisForTest();
    const proxy = await proxyTo(redis.port);
    const store = await open(proxy.url);
    proxy.cutAt = 'HINCRBY';
    expect(await failure(store.add('n', 5))).toMatchObject({
      code: LOST,
      message: expect.stringContaining('may have taken effect'),
    });
    expect((await failure(store.add('n', 1))).code).toBe(LOST);
    expect(redis.cli('hget', 'allranks:1:default', 'n')).toBe('5');
  });

  test.each([
    ['says who it is', []],
    ['does not allow INFO', ['--rename-command', 'INFO', '']],
  ])('is replaced for the same server, but not for a restarted one that %s', async (_, flags) => {
    const redis = await redisForTest(...flags);
    const store = await open(redis.url);
    await store.add('n', 1);
    expect(redis.cli('client', 'kill', 'type', 'normal')).toBe('1');
    expect(String(await store.get('n'))).toBe('1');
    redis.stop();
    await redis.exited;
    await redisForTest(...flags, '--port', String(redis.port));
    for (const call of [() => store.numKeys(), () => store.add('n', 1)]) {
      expect(await failure(call())).toMatchObject({
        code: LOST,
        message: expect.stringContaining('restarted'),
      });
    }
  });
});
