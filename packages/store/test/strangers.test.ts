import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { TCPStore } from '@allranks/store';
import { expect, onTestFinished, test, vi } from 'vitest';
import { start } from './processes.js';

// Written out here, independently of the package's encoder.
const VALIDATE = Buffer.from('00cef7853c', 'hex');
const u64 = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const text = (value) => Buffer.concat([u64(value.length), Buffer.from(value)]);
const request = (opcode, ...parts) => Buffer.concat([Buffer.of(opcode), ...parts]);

async function dial(port, ...parts) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await Promise.race([closed, new Promise((resolve) => socket.on('connect', resolve))]);
  socket.write(Buffer.concat(parts));
  return { socket, closed };
}

/** A server in a process of its own, which reports its resident memory when asked. */
async function hosted(secret, descriptors = 0) {
  const run = start(
    `console.log((await TCPStore.listen({ secret: '${secret}' })).port);
    process.stdin.on('data', () => console.log(process.memoryUsage.rss()));`,
    { descriptors },
  );
  const port = Number(await run.line());
  async function join() {
    const client = await TCPStore.connect({ port, secret });
    onTestFinished(() => client.close());
    return client;
  }
  const memory = async () => run.child.stdin.write('?') && Number(await run.line());
  return { ...run, port, join, memory };
}

test('garbage and oversized lengths cost only their own connection', async () => {
  const server = await hosted('');
  const client = await server.join();
  const messages = [
    [Buffer.from('GET / HTTP/1.1\r\n\r\n')],
    [request(1, text('/k'), text('unvalidated'))],
    [Buffer.from('00cef7853d', 'hex')],
    [VALIDATE, request(19)],
    [VALIDATE, request(3, u64(8193))],
    [VALIDATE, request(1, text('/k'), u64(8 * 2 ** 20 + 1))],
    [VALIDATE, request(1, text('/k'), u64(2n ** 64n - 1n))],
    [VALIDATE, request(5, u64(131_073))],
    [
      VALIDATE,
      request(
        11,
        u64(9),
        ...Array(9)
          .fill([text('/k'), text(Buffer.alloc(8 * 2 ** 20))])
          .flat(),
      ),
    ],
  ];
  for (const parts of messages) {
    const { socket, closed } = await dial(server.port, ...parts);
    socket.resume();
    await closed;
  }
  expect(await client.numKeys()).toBe(0);
  expect(server.errors()).toBe('');
});

test('a request may arrive byte by byte, and half of one has no effect', async () => {
  const server = await hosted('');
  const set = request(1, text('/half'), text('value'));
  const half = await dial(server.port, VALIDATE, set.subarray(0, -1));
  const { socket } = await dial(server.port);
  for (const byte of Buffer.concat([VALIDATE, request(4, text('/n'), u64(7))])) {
    socket.write(Buffer.of(byte));
    await sleep(1);
  }
  expect((await once(socket, 'data'))[0]).toEqual(u64(7));
  half.socket.resume().end();
  await half.closed;
  expect(await (await server.join()).listKeys()).toEqual(['n']);
});

test('a client without the secret gets no request served', async () => {
  const server = await hosted('secret');
  const set = request(1, text('/k'), text('v'.repeat(100)));
  for (const parts of [[set], [request(13, Buffer.alloc(4)), set]]) {
    const { socket, closed } = await dial(server.port, VALIDATE, ...parts);
    socket.resume();
    await closed;
  }
  expect(await (await server.join()).numKeys()).toBe(0);
});

test('clients that ask for gigabytes and never read cost little memory', async () => {
  const server = await hosted('');
  const client = await server.join();
  await client.multiSet(['large', 'small'], [Buffer.alloc(2 ** 20, 1), Buffer.alloc(60_000, 2)]);
  const before = await server.memory();
  for (const key of ['/large', '/small']) {
    const keys = Array(30_000).fill(text(key));
    for (const flood of [keys.map((each) => request(3, each)), [request(10, u64(keys.length), ...keys)]]) {
      await once((await dial(server.port, VALIDATE, Buffer.concat(flood))).socket, 'readable');
    }
  }
  expect((await client.get('large')).length).toBe(2 ** 20);
  expect((await server.memory()) - before).toBeLessThan(128 * 2 ** 20);
});

test('hundreds of idle connections are cut down to 256, and keep no client out', async () => {
  const server = await hosted('secret');
  const early = await server.join();
  const idle = await Promise.all(
    Array.from({ length: 600 }, (_, index) => dial(server.port, VALIDATE.subarray(0, index % 6))),
  );
  expect(await (await server.join()).add('n', 1)).toBe(1);
  expect(await early.add('n', 1)).toBe(2);
  await Promise.all(idle.slice(0, 600 - 256).map(({ socket, closed }) => socket.resume() && closed));
  expect(idle.at(-1).socket.destroyed).toBe(false);
});

test('a server that is short of descriptors names the limit, and drops strangers for a client', async () => {
  const server = await hosted('secret', 64);
  await Promise.all(Array.from({ length: 100 }, () => dial(server.port)));
  expect(await (await server.join()).add('n', 1)).toBe(1);
  await vi.waitFor(() => expect(server.errors()).toContain('ulimit -n'), { timeout: 60_000 });
});

test('a client that runs out of descriptors names the limit', async () => {
  const { port } = await hosted('');
  const run = start(
    `try {
      for (let i = 0; i < 100; i++) await TCPStore.connect({ port: ${port}, secret: '' });
    } catch (error) {
      console.log(error.code, error.message);
    }`,
    { descriptors: 64 },
  );
  expect(await run.line()).toMatch(/^ERR_DIST_STORE_DESCRIPTORS .*ulimit -n/);
});

test('unfinished requests may hold 1 GiB together, and then the oldest gives way', async () => {
  const server = await hosted('');
  const pair = [text('/k'), text(Buffer.alloc(8e6))];
  const unfinished = Buffer.concat([VALIDATE, request(11, u64(9), ...Array(8).fill(pair).flat())]);
  const senders = [];
  while (senders.length < 17) {
    const sender = await dial(server.port);
    await new Promise((resolve) => sender.socket.resume().write(unfinished, resolve));
    senders.push(sender);
  }
  await senders[0].closed;
  expect(await (await server.join()).add('n', 1)).toBe(1);
  expect(senders.filter(({ socket }) => socket.destroyed)).toHaveLength(1);
});

test('a full server says so and drops writers, but can be read and emptied', async () => {
  const server = await hosted('');
  const [writer, reader] = [await server.join(), await server.join()];
  const value = Buffer.alloc(8 * 2 ** 20, 1);
  for (let index = 0; index < 128; index++) await writer.set(`${index}`, value);
  await expect(writer.set('more', '')).rejects.toMatchObject({ code: 'ERR_DIST_STORE_LOST' });
  await vi.waitFor(() => expect(server.errors()).toContain('The store is full'), { timeout: 60_000 });
  expect((await reader.get('127')).equals(value)).toBe(true);
  await reader.deleteKey('0');
  expect(await reader.add('n', 1)).toBe(1);
});
