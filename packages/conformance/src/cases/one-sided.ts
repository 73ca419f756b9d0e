import assert from 'node:assert/strict';
import type { Context } from '@allranks/core';
import {
  assertBytes,
  assertFails,
  assertUntouched,
  assertWorks,
  failureOf,
  pattern,
} from '../expectations.js';
import type { Cases } from '../stage.js';

async function put(from: Context, key: Uint8Array, data: Uint8Array, remoteOffset = 0): Promise<number> {
  const buffer = from.createUnboundBuffer(data);
  buffer.put(key, 0, 0, remoteOffset, data.length);
  return buffer.waitSend();
}

async function get(at: Context, key: Uint8Array, data: Uint8Array, remoteOffset = 0): Promise<number> {
  const buffer = at.createUnboundBuffer(data);
  buffer.get(key, 0, 0, remoteOffset, data.length);
  return buffer.waitRecv();
}

export const oneSidedCases: Cases = {
  async 'a put is in place when its wait ends, at any size'(stage) {
    const [a, b] = await stage.mesh(2);
    for (const size of [0, 1, 5000, stage.large]) {
      const target = new Uint8Array(size + 20);
      const window = b.createUnboundBuffer(target.subarray(3));
      const expected = new Uint8Array(size + 20);
      const data = pattern(size, size);
      expected.set(data, 10);
      assert.equal(await put(a, window.remoteKey(), data, 7), 1, "waitSend must give the owner's rank");
      assertBytes(target, expected, `After a put of ${size} bytes`);
      window.release();
    }
  },

  async 'a get reads what is there now, at any size'(stage) {
    const [a, b] = await stage.mesh(2);
    const source = new Uint8Array(stage.large + 7);
    const key = b.createUnboundBuffer(source).remoteKey();
    for (const size of [0, 1, 5000, stage.large]) {
      source.set(pattern(size + 7, size));
      const data = new Uint8Array(size);
      assert.equal(await get(a, key, data, 7), 1, "waitRecv must give the owner's rank");
      assertBytes(data, source.subarray(7, 7 + size), `A get of ${size} bytes`);
    }
  },

  async 'one key serves several ranks at once, its owner too, on lazy pairs'(stage) {
    const contexts = await stage.mesh(3, { lazy: true });
    const target = new Uint8Array(3000);
    const key = contexts[1].createUnboundBuffer(target).remoteKey();
    const expected = pattern(3000, 0);
    await Promise.all(
      contexts.map((from, n) => put(from, key, expected.subarray(1000 * n, 1000 * (n + 1)), 1000 * n)),
    );
    for (const reader of contexts) {
      const data = new Uint8Array(3000);
      await get(reader, key, data);
      assertBytes(data, expected, `What rank ${reader.rank} got`);
    }
  },

  async 'a range outside the key is refused, and the pair goes on'(stage) {
    const [a, b] = await stage.mesh(2);
    const target = new Uint8Array(128);
    const key = b.createUnboundBuffer(target.subarray(32, 96)).remoteKey();
    for (const access of [put, get]) {
      for (const [size, offset] of [
        [65, 0],
        [8, 57],
        [1, 64],
        [8, -8],
        [8, 2 ** 32],
      ]) {
        const error = await failureOf(() => access(a, key, pattern(size, 0), offset));
        if (!(error instanceof RangeError))
          await assertFails(() => Promise.reject(error), 'REMOTE_ACCESS', [1]);
      }
    }
    assertUntouched(target, "The key's array");
    await assertWorks(a, b);
  },

  async 'a released key is dead, and the pair goes on'(stage) {
    const [a, b] = await stage.mesh(2);
    const target = new Uint8Array(stage.large >> 3);
    const window = b.createUnboundBuffer(target);
    const key = window.remoteKey();
    await get(a, key, new Uint8Array(8));
    window.release();
    // A new key for the same memory must not bring the old one back.
    const fresh = window.remoteKey();
    for (const size of [8, target.length]) {
      await assertFails(() => put(a, key, pattern(size, 0)), 'REMOTE_ACCESS', [1]);
      await assertFails(() => get(a, key, new Uint8Array(size)), 'REMOTE_ACCESS', [1]);
    }
    assertUntouched(target, "The key's array");
    await put(a, fresh, pattern(8, 1));
    assertBytes(target.subarray(0, 8), pattern(8, 1), 'After a put with the new key');
    await assertWorks(a, b);
  },

  async 'nothing lands after a release in the middle of a put'(stage) {
    const [a, b] = await stage.mesh(2);
    const target = new Uint8Array(stage.large);
    const window = b.createUnboundBuffer(target);
    const ended = failureOf(() => put(a, window.remoteKey(), pattern(stage.large, 0)));
    await new Promise(setImmediate);
    window.release();
    target.fill(0);
    await ended;
    await assertWorks(a, b);
    assertUntouched(target, "The key's array");
  },
};
