import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistStoreError, DistTimeoutError } from '@allranks/core';
import { TCPStore } from '@allranks/store';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../tests/harness/ports.js';
import { failure, start } from './processes.js';

async function closing(opening) {
  const store = await opening;
  onTestFinished(() => store.close({ linger: 0 }));
  return store;
}
const listen = (options) => closing(TCPStore.listen(options));
const join = (options) => closing(TCPStore.connect(options));

async function impostor(serve) {
  const server = createServer((socket) => serve(socket.on('error', () => {}))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

const HOST = 'const store = await TCPStore.listen(); console.log(store.port);';
const hasIPv6 = Object.values(networkInterfaces()).some((list) =>
  list.some(({ address }) => address === '::1'),
);

describe('addresses', () => {
  test('binds 127.0.0.1 alone by default', async () => {
    const { host, port, localAddress } = await listen();
    expect([host, localAddress]).toEqual(['127.0.0.1', '127.0.0.1']);
    // Had the first bound every address, this one would be taken.
    expect((await listen({ host: '127.0.0.2', port })).port).toBe(port);
  });

  test.skipIf(!hasIPv6)('works over IPv6', async () => {
    const { port } = await listen({ host: '::1' });
    const client = await join({ host: '[::1]', port });
    expect([client.localAddress, await client.add('n', 6)]).toEqual(['::1', 6]);
  });

  test('a port in use is an error, and is free once its store has closed', async () => {
    const first = await listen({ port: await freePort() });
    const error = await failure(TCPStore.listen({ port: first.port }));
    expect(error).toBeInstanceOf(DistStoreError);
    expect(error.code).toBe('ERR_DIST_STORE_PORT_IN_USE');
    await first.close();
    expect((await listen({ port: first.port })).port).toBe(first.port);
  });

  test('refuses wrong options', async () => {
    await expect(TCPStore.listen({ host: '' })).rejects.toThrow(TypeError);
    await expect(TCPStore.listen({ port: 65_536 })).rejects.toThrow(RangeError);
    await expect(TCPStore.connect({ port: '29500' })).rejects.toThrow(TypeError);
    await expect(TCPStore.connect()).rejects.toThrow('options');
  });
});

describe('connecting', () => {
  test('waits for a server that starts late', async () => {
    const port = await freePort();
    const early = join({ port });
    await sleep(100);
    await (await listen({ port })).set('k', 'late');
    expect(String(await (await early).get('k'))).toBe('late');
  });

  test('ends at the timeout with the cause, or with the signal', async () => {
    const port = await freePort();
    const error = await failure(TCPStore.connect({ port, timeout: 50 }));
    expect(error.code).toBe('ERR_DIST_STORE_UNREACHABLE');
    expect(error.message).toContain(`127.0.0.1:${port} within 50 ms`);
    expect((await failure(TCPStore.connect({ port, signal: AbortSignal.timeout(30) }))).name).toBe(
      'TimeoutError',
    );
  });

  test('recognises a server that is no store', async () => {
    const port = await impostor((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'));
    await expect(TCPStore.connect({ port })).rejects.toMatchObject({ code: 'ERR_DIST_STORE_PROTOCOL' });
  });
});

describe('the secret', () => {
  test.each([
    ['right', 'wrong', 'a different secret'],
    ['right', '', 'demands a secret'],
    ['', 'right', 'the server has none'],
  ])('a server with "%s" and a client with "%s" do not meet', async (secret, offered, message) => {
    const { port } = await listen({ secret });
    const error = await failure(TCPStore.connect({ port, secret: offered }));
    expect(error).toMatchObject({ code: 'ERR_DIST_STORE_SECRET', message: expect.stringContaining(message) });
  });

  test('comes from the environment', async () => {
    vi.stubEnv('ALLRANKS_SECRET', 'from the launcher');
    onTestFinished(() => void vi.unstubAllEnvs());
    const { port } = await listen();
    await join({ port });
    await join({ port, secret: 'from the launcher' });
    await expect(TCPStore.connect({ port, secret: '' })).rejects.toThrow('demands a secret');
  });

  test('is never sent, and a recorded session cannot be replayed', async () => {
    const secret = 'correct horse battery staple';
    const host = await listen({ secret });
    const [sent, received] = [[], []];
    const port = await impostor((socket) => {
      const upstream = connect(host.port, '127.0.0.1').on('error', () => {});
      socket.on('data', (chunk) => sent.push(chunk)).pipe(upstream);
      upstream.on('data', (chunk) => received.push(chunk)).pipe(socket);
    });
    await (await join({ port, secret })).add('n', 1);
    expect(Buffer.concat([...sent, ...received]).includes(secret)).toBe(false);

    const replay = connect(host.port, '127.0.0.1').on('error', () => {});
    replay.resume().write(Buffer.concat(sent));
    await new Promise((resolve) => replay.on('close', resolve));
    expect(await host.add('n', 0)).toBe(1);

    const replayingServer = await impostor((socket) => socket.resume().write(Buffer.concat(received)));
    await expect(TCPStore.connect({ port: replayingServer, secret })).rejects.toThrow('could not prove');
  });
});

describe('the hosting process', () => {
  test('serves while its thread is blocked, and its death rejects pending calls', async () => {
    const host = start(`${HOST} Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`);
    const client = await join({ port: Number(await host.line()) });
    expect(await client.add('n', 3)).toBe(3);
    const pending = [client.get('a'), client.wait(['b']), client.barrier('c', 2), client.queuePop('d')].map(
      failure,
    );
    await sleep(50);
    host.child.kill('SIGKILL');
    const errors = [...(await Promise.all(pending)), await failure(client.set('k', ''))];
    expect(errors.map((error) => error.code)).toEqual(Array(5).fill('ERR_DIST_STORE_LOST'));
  });

  test('when stopped, makes calls time out, and later replies still find their requests', async () => {
    const host = start(`${HOST} await store.get('never');`);
    const client = await join({ port: Number(await host.line()), timeout: 10 });
    host.child.kill('SIGSTOP');
    // The signal takes effect a little later.
    const unanswered = async (call) => {
      for (;;) {
        const error = await failure(call());
        if (/not answer/.test(error.message) || error instanceof DistStoreError) return error;
      }
    };
    const errors = await Promise.all([unanswered(() => client.get('k')), unanswered(() => client.numKeys())]);
    for (const error of errors) expect(error).toBeInstanceOf(DistTimeoutError);
    host.child.kill('SIGCONT');
    client.timeout = 60_000;
    expect(await client.add('n', 9)).toBe(9);
  });

  test('stays alive for a pending call and no longer, and keeps its preloads out of the server', async () => {
    const preload = `--import=data:text/javascript,${encodeURIComponent("process._rawDebug('preloaded')")}`;
    const host = start(`${HOST} store.get('k').then((value) => console.log(String(value)));`, {
      flags: [`${preload};`],
      env: { NODE_OPTIONS: preload },
    });
    const client = await join({ port: Number(await host.line()) });
    await sleep(100);
    await client.set('k', 'farewell').catch((error) => expect(error.code).toBe('ERR_DIST_STORE_LOST'));
    expect([await host.line(), await host.exited]).toEqual(['farewell', 0]);
    expect(host.errors()).toBe('preloaded\npreloaded\n');
  });

  test('lingers until the other clients have left', async () => {
    const host = await listen();
    const client = await join({ port: host.port });
    const closed = host.close({ linger: Infinity });
    expect(await Promise.race([closed, sleep(100, 'serving')])).toBe('serving');
    expect(await client.add('n', 1)).toBe(1);
    await client.close();
    await closed;
  });

  test('lingers no longer than it was told', async () => {
    const host = await listen();
    const waiting = failure((await join({ port: host.port })).get('never'));
    await host.close({ linger: 30 });
    expect((await waiting).code).toBe('ERR_DIST_STORE_LOST');
  });
});

test('200 clients exchange their addresses with a few requests each', async () => {
  const host = await listen({ secret: 's' });
  const keys = Array.from({ length: 200 }, (_, rank) => `rank ${rank}`);
  const views = await Promise.all(
    keys.map(async (key) => {
      const client = await join({ port: host.port, secret: 's' });
      await client.set(key, `address of ${key}`);
      return (await client.multiGet(keys)).join();
    }),
  );
  expect(new Set(views)).toEqual(new Set([keys.map((key) => `address of ${key}`).join()]));
  expect(host.requestsServed).toBeGreaterThanOrEqual(200 * 4);
  expect(host.requestsServed).toBeLessThanOrEqual(200 * 6);
});

describe("PyTorch's further calls", () => {
  test('a queue hands each item to one of those that wait, in order', async () => {
    const host = await listen();
    const client = await join({ port: host.port });
    const pops = [host, client, client, host].map((store) => store.queuePop('q'));
    await sleep(30);
    await Promise.all([1, 2, 3, 4, 5, 6].map((item) => host.queuePush('q', `${item}`)));
    expect((await Promise.all(pops)).map(String).sort()).toEqual(['1', '2', '3', '4']);
    expect(await client.queueLen('q')).toBe(2);
    expect(`${await client.queuePop('q')} ${await client.queuePop('q')}`).toBe('5 6');
    await expect(client.queuePop('q', { block: false })).rejects.toMatchObject({
      code: 'ERR_DIST_STORE_QUEUE_EMPTY',
    });
    await expect(client.queuePop('q', { timeout: 20 })).rejects.toThrow(DistTimeoutError);
  });

  test('a barrier holds until the last has come, and holds up no other call', async () => {
    const store = await listen();
    const early = [store.barrier('b', 3), store.barrier('b', 3)];
    while ((await store.add('b', 0)) < 2) await sleep(5);
    expect(await Promise.race([...early, sleep(30, 'held')])).toBe('held');
    await Promise.all([...early, store.barrier('b', 3)]);
    expect(await store.listKeys()).toEqual(['b']);
    await expect(store.barrier('lonely', 2, { timeout: 20 })).rejects.toThrow(/barrier 'lonely' of 2/);
  });
});
