import assert from 'node:assert/strict';
import {
  assertBytes,
  assertDelivers,
  assertFails,
  assertUntouched,
  assertWorks,
  failureOf,
  pattern,
} from '../expectations.js';
import { type Cases, receive, type Stage, send } from '../stage.js';

/** The most that a transport may take from a sender whose peer receives nothing. */
const MOST_UNRECEIVED = 64 * 2 ** 20;

async function assertOrdered(stage: Stage, receiverFirst: boolean): Promise<void> {
  const [a, b] = await stage.mesh(2);
  // Short messages follow long ones, which transports often send by another path.
  const sizes = [1, stage.large >> 5, 8, 0, 3000, 70_000, 2];
  const messages = Array.from({ length: stage.count(100) }, (_, n) => pattern(sizes[n % sizes.length], n));
  const [, received] = await Promise.all([
    stage.pause(receiverFirst ? 1 : 0).then(() => Promise.all(messages.map((data) => send(a, 1, 3, data)))),
    stage
      .pause(receiverFirst ? 0 : 1)
      .then(() => Promise.all(messages.map(({ length }) => receive(b, 0, 3, length)))),
  ]);
  for (const [n, { data }] of received.entries()) assertBytes(data, messages[n], `Message ${n}`);
}

async function assertHeldBack(stage: Stage, size: number): Promise<void> {
  const [a, b] = await stage.mesh(2);
  const source = pattern(size + MOST_UNRECEIVED / size + 1, 0);
  const message = (n: number) => source.subarray(n, n + size);
  let count = 0;
  let last: Promise<unknown>;
  for (;;) {
    assert.ok(count * size <= MOST_UNRECEIVED, `It took ${count * size} bytes that nobody receives`);
    const data = message(count++);
    last = failureOf(() => send(a, 1, 0, data));
    const stalled = await Promise.race([last.then(() => false), stage.pause(2).then(() => true)]);
    if (stalled) break;
    assert.ifError(await last);
  }
  // What is held back on one slot must not stop another, nor the other direction.
  await assertWorks(a, b);
  for (let n = 0; n < count; n++)
    assertBytes((await receive(b, 0, 0, size)).data, message(n), `Message ${n}`);
  assert.ifError(await last);
}

export const messageCases: Cases = {
  async 'arrive whole at every size from zero up'(stage) {
    const [a, b] = await stage.mesh(2);
    await assertDelivers(a, b, 0);
    for (let size = 2; size <= Math.min(stage.large, 2 ** 20); size *= 2) {
      for (const near of [size - 1, size, size + 1]) await assertDelivers(a, b, near);
    }
  },

  async 'cross in both directions when large'(stage) {
    const [a, b] = await stage.mesh(2);
    await Promise.all([assertDelivers(a, b, stage.large), assertDelivers(b, a, stage.large)]);
  },

  'arrive in order when receives come first': (stage) => assertOrdered(stage, true),

  'arrive in order when sends come first': (stage) => assertOrdered(stage, false),

  async 'are matched by slot, in any order'(stage) {
    const [a, b] = await stage.mesh(2);
    const slots = [0, 1, 2 ** 16, 2 ** 32, 2 ** 32 + 1, 2 ** 47, 2 ** 48 - 1];
    const message = (n: number) => pattern(n % 2 ? stage.large >> 3 : 16, n);
    const receiveBackwards = async () => {
      for (let n = slots.length - 1; n >= 0; n--) {
        const expected = message(n);
        assertBytes((await receive(b, 0, slots[n], expected.length)).data, expected, `Slot ${slots[n]}`);
      }
    };
    await Promise.all([...slots.map((slot, n) => send(a, 1, slot, message(n))), receiveBackwards()]);
  },

  async 'use exactly the given range of a view'(stage) {
    const [a, b] = await stage.mesh(2);
    const source = pattern(256, 1);
    const target = new Uint8Array(new SharedArrayBuffer(256));
    const from = a.createUnboundBuffer(new Float64Array(source.buffer, 16, 20));
    const to = b.createUnboundBuffer(new Uint16Array(target.buffer, 6, 100));
    from.send(1, 0, 3, 50);
    from.send(1, 0, 150);
    to.recv(0, 0, 5, 80);
    to.recv(0, 0, 190);
    await Promise.all([from.waitSend(), from.waitSend(), to.waitRecv(), to.waitRecv()]);
    const expected = new Uint8Array(256);
    expected.set(source.subarray(19, 69), 11);
    expected.set(source.subarray(166, 176), 196);
    assertBytes(target, expected, 'The array under the view');
    assertBytes(source, pattern(256, 1), "The sender's array");
  },

  async 'are safe from a sender that reuses its array after the wait'(stage) {
    const [a, b] = await stage.mesh(2);
    for (const size of [64, stage.large >> 1]) {
      const data = pattern(size, size);
      const [, received] = await Promise.all([
        send(a, 1, 0, data).then(() => data.fill(0)),
        stage.pause().then(() => receive(b, 0, 0, size)),
      ]);
      assertBytes(received.data, pattern(size, size), `A message of ${size} bytes`);
    }
  },

  async 'come from any of several sources, each in order'(stage) {
    const [root, ...others] = await stage.mesh(4);
    const rounds = stage.count(20);
    const size = (n: number) => (n % 4 === 1 ? 100_000 : 32);
    const sends = others.flatMap((from) =>
      Array.from({ length: rounds }, (_, n) => send(from, 0, 0, pattern(size(n), 1000 * from.rank + n))),
    );
    const receiveAll = async () => {
      const next = [0, 0, 0, 0];
      for (let n = 0; n < 3 * rounds; n++) {
        const sources = n < 2 * rounds ? [3, 1] : [1, 2, 3];
        const { source, data } = await receive(root, sources, 0, 100_000);
        assert.ok(sources.includes(source), `A receive from ${sources} took a message of rank ${source}`);
        const expected = pattern(size(next[source]), 1000 * source + next[source]++);
        assertBytes(data.subarray(0, expected.length), expected, `A message of rank ${source}`);
      }
    };
    await Promise.all([...sends, receiveAll()]);
  },

  async 'go from a rank to itself without a pair'(stage) {
    const [alone] = await stage.contexts(1);
    for (const size of [0, 5, stage.large]) await assertDelivers(alone, alone, size);
  },

  async 'fail a receive that is too small, and only that one'(stage) {
    const [a, b] = await stage.mesh(2);
    for (const size of [64, stage.large >> 1]) {
      const target = new Uint8Array(size);
      const buffer = b.createUnboundBuffer(target);
      buffer.recv(0, 0, 0, size - 8);
      // Whether the sender hears of it is the transport's choice.
      const sent = failureOf(() => send(a, 1, 0, pattern(size, 0)));
      await assertFails(() => buffer.waitRecv(), 'MISMATCH');
      await sent;
      assertUntouched(target.subarray(size - 8), 'The bytes after the range');
      await assertDelivers(a, b, 10, 0);
    }
  },

  'hold back a sender of small messages that nobody receives': (stage) => assertHeldBack(stage, 4096),

  'hold back a sender of large messages that nobody receives': (stage) => assertHeldBack(stage, 2 ** 20),
};
