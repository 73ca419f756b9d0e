import { checkContextArguments } from '@allranks/core';
import { expect, test } from 'vitest';
import { exchange, loopbackDevice, mesh } from './loopback-device.js';

test.each([
  [[0, 0], RangeError, /size/],
  [[1.5, 2], RangeError, /rank/],
  [['0', 2], TypeError, /rank/],
  [[0, 1, null], TypeError, /options/],
  [[0, 1, { timeout: NaN }], RangeError, /timeout/],
  [[0, 1, { heartbeatTimeout: '1' }], TypeError, /heartbeatTimeout/],
  [[0, 1, { secret: 1234 }], TypeError, /^secret(?!.*1234)/],
])('refuses the context arguments %j', (args, type, message) => {
  expect(() => checkContextArguments(...args)).toThrow(type);
  expect(() => checkContextArguments(...args)).toThrow(message);
});

test('has one pair for each other rank, which must connect before it is used', async () => {
  const context = (await loopbackDevice()).createContext(0, 2);
  expect(context.getPair(1)).toBeUndefined();
  const pair = context.createPair(1);
  expect(context.getPair(1)).toBe(pair);
  expect(() => context.createPair(1)).toThrow(/getPair/);
  expect(() => context.createPair(0)).toThrow(/itself/);
  expect(() => context.createUnboundBuffer(new Uint8Array(1)).send(1, 0)).toThrow(/not connected/);
  expect(() => pair.createSendBuffer(0, new Uint8Array(1))).toThrow(/not connected/);
  await expect(pair.connect('address')).rejects.toThrow(TypeError);
});

test('refuses waits, bindings and keys that make no sense', async () => {
  const { contexts } = await mesh(2);
  const data = new Uint8Array(8);
  const buffer = contexts[0].createUnboundBuffer(data);
  await expect(buffer.waitSend()).rejects.toThrow(/nothing to wait for/);
  await expect(buffer.waitRecv({ signal: 1 })).rejects.toThrow(TypeError);
  const key = contexts[1].createUnboundBuffer(new Uint8Array(4)).remoteKey();
  expect(() => buffer.put(key, 0, 0, 1, 4)).toThrow(/bytes 1 to 5, but the array of rank 1 has 4/);
  expect(() => buffer.get(key.slice().fill(2, 0, 1), 0, 0, 0, 4)).toThrow(/version 1/);

  const pair = contexts[0].getPair(1);
  await expect(pair.connect(contexts[1].address().bytes())).rejects.toThrow(/already/);
  await expect(pair.createSendBuffer(0, data).waitRecv()).rejects.toThrow(TypeError);
  expect(() => pair.createRecvBuffer(0, data).send()).toThrow(TypeError);
  expect(() => pair.createSendBuffer(0, data)).toThrow(/release that one first/);
  expect(() => pair.createSendBuffer(2 ** 48, data)).toThrow(RangeError);
  expect(await exchange(...contexts)).toEqual([1, 2, 3]);
});

test('does not trust a key whose length was raised', async () => {
  const { contexts } = await mesh(2);
  const memory = new Uint8Array(16);
  const key = contexts[1].createUnboundBuffer(memory.subarray(0, 4)).remoteKey().fill(16, 5, 6);
  const buffer = contexts[0].createUnboundBuffer(new Uint8Array(16).fill(1));
  buffer.put(key, 0, 0, 0, 16);
  await expect(buffer.waitSend()).rejects.toMatchObject({ code: 'ERR_DIST_REMOTE_ACCESS', ranks: [1] });
  expect(memory).toEqual(new Uint8Array(16));
});

test('ends the wait of a bound buffer that is released, and skips it in the next binding', async () => {
  const { contexts } = await mesh(2);
  const [near, far] = [contexts[0].getPair(1), contexts[1].getPair(0)];
  const [first, second] = [new Uint8Array(2), new Uint8Array(2)];
  const unused = far.createRecvBuffer(0, first);
  const waiting = unused.waitRecv();
  unused.release();
  await expect(waiting).rejects.toMatchObject({ code: 'ERR_DIST_CLOSED' });
  near.createSendBuffer(0, first).release();

  near.createSendBuffer(0, Uint8Array.of(8, 9)).send();
  await far.createRecvBuffer(0, second).waitRecv();
  expect([...first, ...second]).toEqual([0, 0, 8, 9]);
});

test('takes a timeout beyond the range of timers for what it is', async () => {
  const { contexts } = await mesh(2);
  const buffer = contexts[0].createUnboundBuffer(new Uint8Array(1));
  buffer.recv(1, 0);
  setTimeout(() => contexts[1].createUnboundBuffer(new Uint8Array(1)).send(0, 0), 30);
  expect(await buffer.waitRecv({ timeout: 2 ** 40 })).toBe(1);
});
