import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { HashStore } from '@allranks/store';
import { expect, test } from 'vitest';
import { ENTRY } from './processes.js';

function thread(body, data) {
  const source = `
    const { parentPort, workerData } = require('node:worker_threads');
    import('${ENTRY}').then(async ({ HashStore }) => { ${body} });`;
  return new Worker(source, { eval: true, workerData: data });
}

test('threads race on one counter while the thread that made the store is blocked', async () => {
  const store = new HashStore();
  const finished = new Int32Array(new SharedArrayBuffer(4));
  const body = `
    const store = new HashStore({ handle: workerData.handle });
    await store.set('ready ' + workerData.index, '');
    await store.wait(['ready 0', 'ready 1', 'ready 2']);
    const totals = [];
    for (let i = 0; i < 2000; i++) totals.push(await store.add('n', 1));
    parentPort.postMessage(totals);
    Atomics.add(workerData.finished, 0, 1);`;
  const reports = [0, 1, 2].map((index) =>
    once(thread(body, { handle: store.share(), finished, index }), 'message'),
  );
  for (let turn = 0; turn < 10_000 && Atomics.load(finished, 0) < 3; turn++)
    Atomics.wait(finished, 0, finished[0], 10);
  expect(finished[0]).toBe(3);
  const totals = (await Promise.all(reports)).flat(2).sort((x, y) => x - y);
  expect(totals).toEqual(Array.from({ length: 6000 }, (_, index) => index + 1));
});

test('outlives the thread that made it, terminated in the middle of its writes', async () => {
  const worker = thread(`
    const store = new HashStore();
    parentPort.postMessage(store.share());
    for (let i = 0; i < 20000; i++) await store.multiSet(['x', 'y'], [i + '', i + ' '.repeat(10000)]);`);
  const [handle] = await once(worker, 'message');
  const store = new HashStore({ handle });
  await store.wait(['x']);
  await worker.terminate();
  const [x, y] = await store.multiGet(['x', 'y']);
  expect(String(y)).toBe(x + ' '.repeat(10_000));
  expect(await store.add('after', 1)).toBe(1);
});

test('shares what it held before, even a value that grew beyond one write', async () => {
  const store = new HashStore();
  const parts = [1, 2, 3].map((fill) => Buffer.alloc(3_000_001, fill));
  for (const part of parts) await store.append('long', part);
  const other = new HashStore({ handle: store.share() });
  for (const each of [store, other]) expect((await each.get('long')).equals(Buffer.concat(parts))).toBe(true);
});

test('refuses what is no handle, and a handle of a newer format', () => {
  const handle = new HashStore().share();
  for (const wrong of [null, {}, { memory: new SharedArrayBuffer(2 ** 16) }]) {
    expect(() => new HashStore({ handle: wrong })).toThrow(/share\(\)/);
  }
  expect(() => new HashStore(handle)).toThrow('{ handle }');
  new Int32Array(handle.memory)[1] = 2;
  expect(() => new HashStore({ handle })).toThrow(/version 2.*version 1/);
});
