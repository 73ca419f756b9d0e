import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  checkReplicas,
  GradientReducer,
  getGroup,
  init,
  initDeviceMesh,
  isInitialized,
  runLocal,
} from 'allranks';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runRanks } from '../harness/ranks.js';

const sumOfRanks = async (group) => (await group.allReduce(Int32Array.of(group.rank + 1)))[0];
const failure = (promise) => promise.then(expect.unreachable, (error) => error);

test('results come in rank order, from plain functions too, and the groups are closed', async () => {
  expect(await runLocal(3, ({ rank, size, localRank, backend }) => [rank, size, localRank, backend])).toEqual(
    [0, 1, 2].map((rank) => [rank, 3, rank, 'local']),
  );
  const groups = await runLocal(2, async (world) => [world, await world.split(0)]);
  for (const group of groups.flat()) {
    expect(group.signal.aborted).toBe(true);
    await expect(group.barrier()).rejects.toMatchObject({ code: 'ERR_DIST_CLOSED' });
    await expect(group.store.get('key')).rejects.toMatchObject({ code: 'ERR_DIST_STORE_CLOSED' });
  }
});

test.each([
  [[0, sumOfRanks], RangeError, /size must be an integer from 1 to 256/],
  [['4', sumOfRanks], TypeError, /size must be a number/],
  [[2], TypeError, /must be a function/],
  [[2, sumOfRanks, null], TypeError, /options must be an object/],
  [[2, sumOfRanks, { backend: 'tcp' }], TypeError, /no option 'backend'/],
  [[2, sumOfRanks, { timeout: -1 }], RangeError, /timeout must be/],
  [[2, sumOfRanks, { name: '' }], TypeError, /name must be/],
])('runLocal(...%j) is refused', async (args, Class, message) => {
  const error = await failure(runLocal(...args));
  expect([error.constructor, error.message]).toEqual([Class, expect.stringMatching(message)]);
});

test('sums have the bits, and mismatches the words, of a job of processes on the native engine', async () => {
  const task = async ({ world, failure }) => {
    const input = Float32Array.from(
      { length: 50_001 },
      (_, index) => Math.sin(index + 0.1 * world.rank) * 1e3,
    );
    const sums = [];
    for (const algorithm of ['ring', 'halvingDoubling', 'star']) {
      sums.push(Buffer.from((await world.allReduce(input.slice(), { algorithm })).buffer).toString('hex'));
    }
    const pair = await world.newGroup([0, 2]);
    await pair?.barrier();
    const { operations } = world.stats();
    return [sums, operations, pair && (await failure(pair.allReduce(new Int8Array(1 + world.rank)))).message];
  };
  expect(await runLocal(3, (world) => task({ world, failure }))).toEqual(await runRanks(3, task));
});

test('each rank finds its own groups by name, in nested and concurrent runs and beside a real group', async () => {
  const real = await init({ worldSize: 1 });
  onTestFinished(() => real.close());
  const body = (depth) => async (world) => {
    const named = await world.split(0, -world.rank, { name: 'named' });
    const inner = depth > 0 && (await runLocal(world.rank + 1, body(depth - 1)));
    await sleep(world.rank);
    expect([getGroup() === world, getGroup('named') === named]).toEqual([true, true]);
    const mesh = await initDeviceMesh([world.size, 1]);
    await named.close();
    expect(isInitialized('named')).toBe(false);
    await real.barrier();
    return [await sumOfRanks(mesh.getGroup(0)), ...(inner ? [inner.flat()] : [])];
  };
  const runs = Promise.all([runLocal(2, body(1)), runLocal(3, body(0))]);
  await sleep(1);
  expect([getGroup() === real, isInitialized('named')]).toEqual([true, false]);
  expect(await runs).toEqual([
    [
      [3, [1]],
      [3, [3, 3]],
    ],
    [[6], [6], [6]],
  ]);
  expect(await runLocal(1, () => [isInitialized(), getGroup('own').size], { name: 'own' })).toEqual([
    [false, 1],
  ]);
});

test('gradients are averaged', async () => {
  const averages = await runLocal(3, async (group) => {
    const reducer = await GradientReducer.create(group, { weights: new Float32Array(2) });
    reducer.submit('weights', Float32Array.of(group.rank, 10 * group.rank));
    return [...(await reducer.finish()).weights];
  });
  expect(averages).toEqual(Array(3).fill([1, 10]));
});

test('the ranks of a run share a store, and no other run does', async () => {
  const count = async ({ store, rank, size }) => {
    if ((await store.add('come', 1)) === size) await store.set('all', 'yes');
    const [all] = await store.multiGet(['all']);
    await expect(store.wait(['all', 'none'], { timeout: 10 })).rejects.toMatchObject({
      code: 'ERR_DIST_TIMEOUT',
      message: expect.stringMatching(/after 10 ms.*Missing: \[ 'none' \]/),
    });
    await expect(store.get('none', { signal: AbortSignal.abort(rank) })).rejects.toBe(rank);
    await expect(store.get('none', { timeout: 'long' })).rejects.toThrow(TypeError);
    return `${all} ${await store.get('come')}`;
  };
  expect(await Promise.all([runLocal(2, count), runLocal(1, count)])).toEqual([
    ['yes 2', 'yes 2'],
    ['yes 1'],
  ]);
});

test('a rank that returns has left: those that wait for it are told, and can shrink', async () => {
  const results = await runLocal(3, async (world) => {
    if (world.rank === 1) return;
    const { code, ranks } = await failure(world.barrier());
    const smaller = await world.shrink();
    return [code, ranks, smaller.ranks, getGroup() === smaller, await sumOfRanks(smaller)];
  });
  const survivor = ['ERR_DIST_PEER_LEFT', [1], [0, 2], true, 3];
  expect(results).toEqual([survivor, undefined, survivor]);
});

test('an abort fires the signal of an idle rank', async () => {
  const [, reason] = await runLocal(2, async (group) => {
    if (group.rank === 0) return sleep(5).then(() => group.abort('enough'));
    await new Promise((resolve) => group.signal.addEventListener('abort', resolve));
    return group.signal.reason;
  });
  expect(reason).toMatchObject({ code: 'ERR_DIST_ABORTED', ranks: [0] });
});

test('what one thread cannot do is refused, and the group stays usable', async () => {
  const refusal = (message) => ({ code: 'ERR_DIST_UNSUPPORTED', message: expect.stringMatching(message) });
  const sums = await runLocal(2, async (group) => {
    const blocking = expect.objectContaining(refusal(/one thread.*Use await/));
    expect(() => group.barrier().waitSync()).toThrow(blocking);
    expect(group.prepare('barrier').runSync).toThrow(blocking);
    expect(() => group.grow()).toThrow(expect.objectContaining(refusal(/cannot admit/)));
    await expect(group.split(0, 0, { backend: 'tcp' })).rejects.toMatchObject(refusal(/Leave out `backend`/));
    return sumOfRanks(group);
  });
  expect(sums).toEqual([3, 3]);
});

test('what a rank has not awaited is finished if it can be, and else dropped in silence', async () => {
  const [[sent], [got]] = await runLocal(2, (group) => {
    const data = new Uint8Array(2 ** 23).fill(group.rank + 1);
    group.recv(new Int8Array(1), 'any', { tag: 9 });
    return [group.rank ? group.recv(data, 0).then(() => data.at(-1)) : group.send(data, 1)];
  });
  expect([await sent, await got]).toEqual([undefined, 1]);
});

describe('the first throw', () => {
  test('is the rejection, and fails what the others have pending and what they start later', async () => {
    const thrown = new RangeError('first');
    const pending = [];
    const outside = new EventEmitter();
    const run = runLocal(6, async (group) => {
      const pair = await group.newGroup([1, 2]);
      // None of these has a handler.
      group.recv(new Int8Array(1), 'any');
      (async () => group.recvObject('any'))();
      group.store.get('never').then(String);
      group.store.wait(['never']);
      if (group.rank === 0) return sleep(20).then(() => Promise.reject(thrown));
      if (group.rank === 5) {
        await once(outside, 'wake');
        group.barrier();
        return outside.emit('failed', await failure(group.barrier()));
      }
      if (group.rank === 4) await new Promise(() => {});
      const waits = [() => pair.barrier(), () => pair.recvObject(0), () => group.store.get('x')];
      pending[group.rank - 1] = (await failure(waits[group.rank - 1]())).code;
      throw new Error('second');
    });
    await expect(run).rejects.toBe(thrown);
    expect(pending).toEqual(['ERR_DIST_ABORTED', 'ERR_DIST_ABORTED', 'ERR_DIST_STORE_CLOSED']);
    outside.emit('wake');
    expect(await once(outside, 'failed')).toMatchObject([{ code: 'ERR_DIST_CLOSED' }]);
  });

  test('may be of any value, before any await, or of a rank that closes its group on the way', async () => {
    const throwing = (value) => () => {
      throw value;
    };
    await expect(runLocal(2, throwing(undefined))).rejects.toBeUndefined();
    const closing = (group) => (group.rank ? group.close().then(throwing('own')) : group.barrier());
    await expect(runLocal(3, closing)).rejects.toBe('own');
  });

  test('ends a shrink', async () => {
    let shrinking: Promise<unknown>;
    const run = runLocal(2, (group) => {
      if (group.rank === 0) return sleep(20).then(() => Promise.reject('own'));
      shrinking = failure(group.shrink());
      return shrinking;
    });
    await expect(run).rejects.toBe('own');
    expect(await shrinking).toMatchObject({ code: 'ERR_DIST_CLOSED' });
  });
});

test('a signal ends the run with its reason', async () => {
  const never = () => new Promise(() => {});
  await expect(runLocal(2, never, { signal: AbortSignal.abort('before') })).rejects.toBe('before');
  await expect(runLocal(2, never, { signal: AbortSignal.timeout(20) })).rejects.toThrow(/timeout/);
});

test("fake timers move the ranks' own timers, and no clock of the group", async () => {
  vi.useFakeTimers({
    toFake: [
      'setTimeout',
      'clearTimeout',
      'setInterval',
      'clearInterval',
      'setImmediate',
      'clearImmediate',
      'Date',
      'performance',
      'hrtime',
      'queueMicrotask',
    ],
  });
  onTestFinished(() => void vi.useRealTimers());
  const results = await runLocal(2, async (group) => {
    await group.allReduce(new Float32Array(2 ** 21));
    await checkReplicas(group, [new Int8Array(1)]);
    const { code } = await failure(group.recv(new Int8Array(1), group.rank, { timeout: 20 }));
    // However closely a write follows the start of a wait.
    for (let ticks = 0; ticks < 30; ticks++) {
      const key = `${group.rank}/${ticks}`;
      const waiting = group.store.get(key);
      for (let tick = 0; tick < ticks; tick++) await undefined;
      await Promise.all([waiting, group.store.set(key, '')]);
    }
    const stored = group.store.get('key');
    await group.barrier();
    if (group.rank === 0) {
      setTimeout(() => group.store.set('key', 'late'), 3_600_000);
      await sleep(10);
      vi.advanceTimersByTime(3_600_000);
    }
    await group.barrier();
    return [code, String(await stored), (await group.shrink()).size];
  });
  expect([results, vi.getTimerCount()]).toEqual([Array(2).fill(['ERR_DIST_TIMEOUT', 'late', 2]), 0]);
});
