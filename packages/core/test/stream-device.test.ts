import { execFile } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { encodeFrame, FrameType } from '../src/portable/protocol/frame.js';
import { exchange, join, loopbackDevice, mesh } from './loopback-device.js';

const fieldsOf = (context) => JSON.parse(Buffer.from(context.address().bytes()).toString());
const altered = (context, fields) => Buffer.from(JSON.stringify({ ...fieldsOf(context), ...fields }));

function stranger(device) {
  const socket = connect(device.port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => socket.destroy());
  return socket.resume();
}

function receive(context, source, data = new Uint8Array(8)) {
  const buffer = context.createUnboundBuffer(data);
  buffer.recv(source, 0);
  return buffer.waitRecv();
}

test('sends neither the token nor the secret, and prints neither', async () => {
  const { devices, contexts } = await mesh(2, { secret: 'swordfish' });
  await exchange(...contexts);
  const heard = Buffer.concat(devices.flatMap((device) => device.heard));
  expect(heard.includes('allranks')).toBe(true);
  for (const context of contexts) {
    const { token } = fieldsOf(context);
    expect([token, Buffer.from(token, 'hex'), 'swordfish'].some((text) => heard.includes(text))).toBe(false);
    expect(String(context.address())).not.toContain(token);
  }
});

test('refuses a wrong token, and then serves the real peer', async () => {
  const device = await loopbackDevice();
  const [host, peer, intruder] = [0, 1, 1].map((rank) => device.createContext(rank, 2));
  await expect(intruder.createPair(0).connect(altered(host, { token: 'guess' }))).rejects.toMatchObject({
    code: 'ERR_DIST_PEER_UNREACHABLE',
  });
  await join([host, peer]);
  expect(await exchange(peer, host)).toEqual([1, 2, 3]);
});

test.each([
  ['HTTP/1.1 400 Bad Request\r\n\r\n', /something else than allranks/],
  ['allranks\x01\0\0\0', /version 1 of the protocol, and this rank 2/],
  [`allranks\x02\0\0\0${'\0'.repeat(49)}`, /does not know the token/],
])('says what is wrong with a listener that answers %j', async (answer, message) => {
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .write(answer),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const device = await loopbackDevice();
  const address = altered(device.createContext(1, 2), { location: String(server.address().port) });
  await expect(device.createContext(0, 2).createPair(1).connect(address)).rejects.toThrow(message);
});

test("refuses the address of another rank or transport, and the pair's next try works", async () => {
  const device = await loopbackDevice();
  const [a, b, c] = [0, 1, 2].map((rank) => device.createContext(rank, 3));
  const pair = a.createPair(1);
  await expect(pair.connect(c.address().bytes())).rejects.toThrow(/was given the address of rank 2/);
  await expect(pair.connect(altered(b, { transport: 'other' }))).rejects.toThrow(/same backend/);
  await pair.connect(b.address().bytes());
});

test('drops garbage, bounds idle strangers, and lets ranks join among them', async () => {
  const device = await loopbackDevice();
  const talker = stranger(device);
  talker.write('GET / HTTP/1.1\r\n\r\n');
  await new Promise((resolve) => talker.on('close', resolve));
  for (let count = 0; count < 300; count++) stranger(device);
  await vi.waitFor(() => expect(device.sockets).toHaveLength(301), 60_000);
  expect(device.sockets.filter((socket) => !socket.destroyed).length).toBeLessThanOrEqual(256);
  const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
  await join(contexts);
  expect(await exchange(...contexts)).toEqual([1, 2, 3]);
});

const oversized = encodeFrame(FrameType.message, {});
oversized.writeUInt32LE(2 ** 31, 4);
const chunk = encodeFrame(FrameType.message, { slot: 5, size: 65_536 }, new Uint8Array(65_536));

test.each([
  ['an oversized frame', oversized, /claims 2147483648 bytes/],
  ['an unknown frame', encodeFrame(99, {}), /type 99/],
  ['more than its credit', Buffer.concat(Array(33).fill(chunk)), /more than it had credit for/],
  ['a message paid from no purse', encodeFrame(FrameType.message, { id: 2 }), /more than it had credit for/],
  ['credit that it was not given', encodeFrame(FrameType.credit, { id: 1, size: 1 }), /more credit than/],
  [
    'a malformed notice',
    encodeFrame(FrameType.fail, { channel: 1 }, Buffer.from('{"kind":"died"}')),
    /malformed/,
  ],
])('blames a peer that sends %s', async (_, bytes, message) => {
  const { devices, contexts } = await mesh(2, { lazy: true });
  await exchange(contexts[1], contexts[0]);
  for (const socket of devices[1].sockets)
    if (socket.writable && socket.bytesWritten > 100) socket.write(bytes);
  await expect(receive(contexts[0], 1)).rejects.toMatchObject({
    code: 'ERR_DIST_PROTOCOL',
    ranks: [1],
    message: expect.stringMatching(message),
  });
});

test('makes no connection for a lazy pair that is not used', async () => {
  const { devices, contexts } = await mesh(3, { lazy: true });
  await exchange(contexts[0], contexts[1]);
  expect(devices[2].sockets).toEqual([]);
  expect([1, 2].map((peer) => contexts[0].executor.traffic(peer).connected)).toEqual([true, false]);
});

test('a receive whose array is detached fails, and leaves a message of which nothing had come', async () => {
  const { contexts } = await mesh(2);
  for (const size of [3, 100_000]) {
    const [lost, kept] = [new Uint8Array(size), new Uint8Array(size)];
    const failed = expect(receive(contexts[0], 1, lost)).rejects.toThrow(/detached/);
    structuredClone(lost.buffer, { transfer: [lost.buffer] });
    const sender = contexts[1].createUnboundBuffer(new Uint8Array(size).fill(7));
    sender.send(0, 0);
    await Promise.all([failed, sender.waitSend()]);
    await receive(contexts[0], 1, kept);
    expect(new Set(kept)).toEqual(new Set([7]));
  }
  expect(await exchange(contexts[1], contexts[0])).toEqual([1, 2, 3]);
});

test('a wait that gives up in mid-message leaves all of it for the next, also once its sender has left', async () => {
  const { contexts } = await mesh(2);
  const [sent, first, second] = [
    Buffer.alloc(2 ** 25, 'abcdefg'),
    Buffer.alloc(2 ** 25),
    Buffer.alloc(2 ** 25),
  ];
  const [target, source] = [first, sent].map((array, rank) => contexts[rank].createUnboundBuffer(array));
  target.recv(1, 0);
  source.send(0, 0);
  while (first[0] === 0) await new Promise(setImmediate);
  await expect(target.waitRecv({ signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  await source.waitSend();
  await contexts[1].close();
  await receive(contexts[0], 1, second);
  expect([second.equals(sent), first.at(-1)]).toEqual([true, 0]);
});

test('a wait that gives up on a detached array says that the message is lost, and the send fails', async () => {
  const { contexts } = await mesh(2);
  const data = new Uint8Array(2 ** 26);
  const [target, source] = [data, data.slice().fill(1)].map((array, rank) =>
    contexts[rank].createUnboundBuffer(array),
  );
  target.recv(1, 0);
  source.send(0, 0);
  while (data[0] === 0) await new Promise(setImmediate);
  structuredClone(data.buffer, { transfer: [data.buffer] });
  await expect(target.waitRecv({ signal: AbortSignal.abort() })).rejects.toThrow(
    /is lost: its array was detached/,
  );
  await expect(source.waitSend()).rejects.toMatchObject({ code: 'ERR_DIST_CANCELLED' });
  expect(await exchange(contexts[1], contexts[0])).toEqual([1, 2, 3]);
});

test("a buffer's short send does not succeed behind a long one that a close may cut off", async () => {
  const { contexts } = await mesh(2);
  const buffer = contexts[0].createUnboundBuffer(new Uint8Array(100_000));
  buffer.send(1, 0);
  buffer.send(1, 0, 0, 8);
  const waits = Promise.allSettled([buffer.waitSend(), buffer.waitSend()]);
  await contexts[0].close();
  expect((await waits).map(({ reason }) => reason?.code)).toEqual(['ERR_DIST_CLOSED', 'ERR_DIST_CLOSED']);
});

test('waits that share a signal share one listener, which goes with the last', async () => {
  const [context] = (await mesh(1)).contexts;
  const buffer = context.createUnboundBuffer(new Uint8Array(1));
  const controller = new AbortController();
  const { signal } = controller;
  const waits = [1, 2, 3].map((slot) => {
    buffer.recv(0, slot);
    return buffer.waitRecv({ signal }).catch((reason) => reason);
  });
  buffer.send(0, 1);
  await waits[0];
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort('enough');
  expect(await Promise.all(waits)).toEqual([0, 'enough', 'enough']);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('survives a short run of the fuzzer', async () => {
  const fuzzer = fileURLToPath(new URL('../fuzz/run.mjs', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [fuzzer, '--seconds', '2', '--seed', '1']);
  expect(stdout).toMatch(/^[1-9]\d* rounds/);
});

describe('of several candidates', () => {
  const candidates = (ports, scope = 'network') => ports.map((port) => ({ address: String(port), scope }));

  /** The port of a server that does `greet` to each visitor. */
  async function serverPort(greet) {
    const server = createServer((socket) => greet(socket.on('error', () => {}).resume()));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return server.address().port;
  }

  test('passes over a stranger, a hang-up and another device', async () => {
    const [device, other] = await Promise.all([loopbackDevice(), loopbackDevice()]);
    const [a, b] = [0, 1].map((rank) => device.createContext(rank, 2));
    const web = await serverPort((socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'));
    const rude = await serverPort((socket) => socket.destroy());
    await a.createPair(1).connect(altered(b, { location: candidates([web, rude, other.port, device.port]) }));
    await b.createPair(0).connect(a.address().bytes());
    expect(await exchange(a, b)).toEqual([1, 2, 3]);
    expect(other.sockets).toHaveLength(1);
  });

  test('finds a rank on this host dead if it is at none', async () => {
    const [device, other] = await Promise.all([loopbackDevice(), loopbackDevice()]);
    const web = await serverPort((socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'));
    const address = altered(device.createContext(1, 2), { location: candidates([web, other.port]) });
    await expect(device.createContext(0, 2).createPair(1).connect(address)).rejects.toMatchObject({
      code: 'ERR_DIST_PEER_DIED',
    });
  });

  test("never dials one that is for another host's own ranks", async () => {
    const device = await loopbackDevice();
    const fields = { host: 'elsewhere', location: candidates([device.port], 'host') };
    const address = altered(device.createContext(1, 2), fields);
    await expect(device.createContext(0, 2).createPair(1).connect(address)).rejects.toMatchObject({
      code: 'ERR_DIST_NO_ROUTE',
      ranks: [1],
    });
    expect(device.sockets).toEqual([]);
  });

  test.each([[[]], [[null]], [[{ address: 7, scope: 'host' }]], [[{ address: '7' }]], [7]])(
    'refuses %j',
    async (location) => {
      const device = await loopbackDevice();
      const address = altered(device.createContext(1, 2), { location });
      await expect(device.createContext(0, 2).createPair(1).connect(address)).rejects.toThrow(/same backend/);
    },
  );
});
