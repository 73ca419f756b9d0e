import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DistStoreError, DistTimeoutError } from '@allranks/core';
import { FileStore, HashStore, PrefixStore, RedisStore, TCPStore } from '@allranks/store';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { lacksCommand } from '../../../tests/harness/prerequisites.js';
import { failure, scratchFiles, startRedis } from './processes.js';

const newFile = scratchFiles();
const noRedis = lacksCommand('redis-server');
let redis: Awaited<ReturnType<typeof startRedis>>;
beforeAll(async () => {
  if (!noRedis) redis = await startRedis();
});
afterAll(() => redis?.stop());

async function tcpPair(secret) {
  const host = await TCPStore.listen({ secret });
  return [await TCPStore.connect({ port: host.port, secret }), host];
}

// Each gives two clients of one empty store.
const kinds = {
  TCPStore: () => tcpPair(''),
  'TCPStore with a secret': () => tcpPair('open sesame'),
  'shared HashStore': () => {
    const store = new HashStore();
    return [store, new HashStore({ handle: store.share() })];
  },
  'PrefixStore over a HashStore': () => {
    const inner = new HashStore();
    return [new PrefixStore('job', inner), new PrefixStore('job', inner)];
  },
  FileStore: () => {
    const path = newFile();
    return [new FileStore(path), new FileStore(path)];
  },
  RedisStore: () => {
    const namespace = randomUUID();
    return Promise.all(
      [0, 1].map(() => RedisStore.connect(`redis://127.0.0.1:${redis.port}`, { namespace })),
    );
  },
};

const range = (length) => Array.from({ length }, (_, index) => index);

for (const [kind, open] of Object.entries(kinds)) {
  describe.skipIf(kind === 'RedisStore' && noRedis)(kind, () => {
    let a: TCPStore;
    let b: TCPStore;
    beforeEach(async () => {
      [a, b] = await open();
    });
    afterEach(() => Promise.all([a.close(), b.close()]));

    test('keeps any key and any bytes, up to the limits', async () => {
      const large = Buffer.alloc(8 * 2 ** 20);
      for (let at = 0; at < large.length; at += 4) large.writeUInt32LE(at, at);
      const view = Uint8Array.from(range(256)).subarray(3);
      const keys = ['', 'ключ \0\n🔑', 'k'.repeat(8187), '__proto__'];
      const values = ['', 'größe', view, large];
      for (const [index, key] of keys.entries()) await a.set(key, values[index]);
      const read = await b.multiGet(keys);
      expect(read.map((value, index) => value.equals(Buffer.from(values[index])))).toEqual(
        keys.map(() => true),
      );
      expect(await b.get('')).toEqual(Buffer.alloc(0));
      expect(await b.numKeys()).toBe(4);
    });

    test('shares no memory with its caller', async () => {
      const bytes = Buffer.from('abc');
      const written = a.set('k', bytes);
      bytes.fill(0);
      await written;
      (await a.get('k')).fill(0);
      (await a.compareSet('k', 'no', 'no')).fill(0);
      expect(String(await a.get('k'))).toBe('abc');
    });

    test('behaves like a map under calls that are made at once, in their order', async () => {
      const key = fc.constantFrom('x', 'y', 'z');
      const value = fc.constantFrom('', '7', '12');
      const call = fc.tuple(fc.integer({ min: 0, max: 9 }), key, key, value, value);
      const model = new Map();
      const results = [];
      const expected = [];
      for (const [choice, k, other, v, w] of fc.sample(call, { seed: 1, numRuns: 600 })) {
        const step = (promise, result) => results.push(promise) && expected.push(String(result));
        const held = model.get(k);
        if (choice === 0) step(a.set(k, v), void model.set(k, v));
        if (choice === 1 && !(held?.length > 9)) step(a.append(k, v), void model.set(k, (held ?? '') + v));
        if (choice === 2 && held !== '')
          step(a.add(k, 3), model.set(k, String(Number(held ?? 0) + 3)).get(k));
        if (choice === 3) step(a.deleteKey(k), model.delete(k));
        if (choice === 4)
          step(a.compareSet(k, v, w), (held ?? '') === v ? model.set(k, w).get(k) : (held ?? v));
        if (choice === 5) step(a.check([k, other]), model.has(k) && model.has(other));
        if (choice === 6 && model.has(k)) step(a.get(k), held);
        if (choice === 7 && model.has(k) && model.has(other))
          step(a.multiGet([k, other]), [held, model.get(other)]);
        if (choice === 8) step(a.multiSet([k, other], [v, w]), void model.set(k, v).set(other, w));
        if (choice === 9) step(a.numKeys(), model.size);
      }
      expect((await Promise.all(results)).map(String)).toEqual(expected);
    });

    test('gives each racing add its own total, and a racing compareSet one winner', async () => {
      const totals = await Promise.all(range(100).map((index) => [a, b][index % 2].add('n', 1)));
      expect(totals.sort((x, y) => x - y)).toEqual(range(100).map((index) => index + 1));
      const seen = await Promise.all(
        range(20).map((index) => [a, b][index % 2].compareSet('leader', '', `${index}`)),
      );
      expect(new Set(seen.map(String)).size).toBe(1);
    });

    test('refuses to add to what is no counter, or inexactly, and goes on working', async () => {
      await b.multiSet(['text', 'top'], ['hello', '9223372036854775807']);
      await expect(a.add('text', 1)).rejects.toMatchObject({ code: 'ERR_DIST_STORE_COUNTER' });
      await expect(a.add('top', 1)).rejects.toMatchObject({ code: 'ERR_DIST_STORE_COUNTER' });
      await expect(a.add('top', -1)).rejects.toThrow('9223372036854775806');
      expect(await a.add('low', -Number.MAX_SAFE_INTEGER)).toBe(-Number.MAX_SAFE_INTEGER);
      expect(String(await a.get('text'))).toBe('hello');
    });

    test('wakes a wait on every kind of write, from this client or another', async () => {
      const writes = [
        (store, key) => store.set(key, '1'),
        (store, key) => store.add(key, 1),
        (store, key) => store.append(key, '1'),
        (store, key) => store.compareSet(key, '', '1'),
        (store, key) => store.multiSet([key], ['1']),
      ];
      for (const [index, write] of writes.entries()) {
        for (const writer of [a, b]) {
          const key = `${index} ${writer === a}`;
          const value = a.get(key);
          await sleep(3);
          await write(writer, key);
          expect(String(await value)).toBe('1');
        }
      }
    });

    test('ends each of many waits when its own keys are there', async () => {
      const reads = range(30).map((index) => a.get(`k${index}`));
      let complete = false;
      const all = a.wait(['k0', 'k0', 'last']).then(() => {
        complete = true;
      });
      for (const index of [0, 17, 29]) {
        await b.set(`k${index}`, `v${index}`);
        expect(String(await reads[index])).toBe(`v${index}`);
      }
      await Promise.all(range(30).map((index) => b.set(`k${index}`, `v${index}`)));
      expect((await Promise.all(reads)).map(String)).toEqual(range(30).map((index) => `v${index}`));
      expect(complete).toBe(false);
      await b.set('last', '');
      await all;
    });

    test('names the missing keys on a timeout, and only those', async () => {
      await b.set('here', '1');
      a.timeout = 20;
      const error = await failure(a.multiGet(['absent-1', 'here', 'absent-2']));
      expect(error).toBeInstanceOf(DistTimeoutError);
      expect(error.message).toMatch(/after 20 ms.*absent-1.*absent-2/);
      expect(error.message).not.toContain('here');
      await expect(a.wait(range(5000).map(String), { timeout: 0 })).rejects.toThrow(/15' and more$/);
      expect(String(await a.get('here', { timeout: 0 }))).toBe('1');
    });

    test('ends a wait with the reason of its signal', async () => {
      const controller = new AbortController();
      const waiting = failure(a.get('never', { signal: controller.signal, timeout: Infinity }));
      await sleep(10);
      controller.abort('enough');
      expect(await waiting).toBe('enough');
      expect(await failure(a.wait(['never'], { signal: controller.signal }))).toBe('enough');
      expect(await a.add('n', 2)).toBe(2);
    });

    test('takes empty lists, and long ones', async () => {
      await a.multiSet([], []);
      await a.wait([]);
      expect([await a.multiGet([]), await a.check([])]).toEqual([[], true]);
      const values = range(3000).map((index) => `v${index}`);
      await a.multiSet(range(3000).map(String), values);
      expect((await b.multiGet(range(3000).map(String))).map(String)).toEqual(values);
    });

    test('refuses wrong arguments and stores nothing', async () => {
      const wrongTypes = [a.set(1, ''), a.set('k', 1), a.set('\ud800', ''), a.wait('k'), a.add('k', '1')];
      wrongTypes.push(a.get('k', 100), a.get('k', { signal: {} }), a.multiSet(['k'], 'v'));
      const wrongRanges = [
        a.set('k'.repeat(8192), ''),
        a.set('k', Buffer.alloc(8 * 2 ** 20 + 1)),
        a.add('k', 0.5),
      ];
      wrongRanges.push(a.multiSet(['k'], []), a.get('k', { timeout: -1 }), a.check(Array(131_073).fill('k')));
      const errors = await Promise.all([...wrongTypes, ...wrongRanges].map(failure));
      expect(errors.map((error) => error.name)).toEqual([
        ...wrongTypes.map(() => 'TypeError'),
        ...wrongRanges.map(() => 'RangeError'),
      ]);
      expect(await a.numKeys()).toBe(0);
    });

    test('on close finishes its writes, and rejects its waits and later calls', async () => {
      const waiting = failure(a.get('never'));
      const written = a.set('parting', 'word');
      await Promise.all([a.close(), a.close(), written]);
      for (const error of [await waiting, await failure(a.set('k', '')), await failure(a.get('parting'))]) {
        expect(error).toBeInstanceOf(DistStoreError);
        expect(error.code).toBe('ERR_DIST_STORE_CLOSED');
      }
      expect(String(await b.get('parting'))).toBe('word');
    });
  });
}
