import assert from 'node:assert/strict';
import { type Context, type ContextOptions, connectFullMesh, type Store } from '@allranks/core';
import {
  assertBytes,
  assertDelivers,
  assertFails,
  assertWorks,
  failureOf,
  pattern,
} from '../expectations.js';
import { type Cases, connect, connectAll, pairOf, receive, type Stage, send } from '../stage.js';

const NOT_REACHED = 'PEER_UNREACHABLE PEER_DIED TIMEOUT';

async function assertMeshWorks(contexts: Context[]): Promise<void> {
  await Promise.all(contexts.flatMap((from) => contexts.map((to) => assertDelivers(from, to))));
}

async function assertKeptApart(stage: Stage, first: ContextOptions, second: ContextOptions): Promise<void> {
  const [a, b] = [await stage.context(0, 2, first), await stage.context(1, 2, second)];
  const options = { timeout: 10 * stage.moment };
  await Promise.all([
    assertFails(() => connect(a, b, options), NOT_REACHED, [1]),
    assertFails(() => connect(b, a, options), NOT_REACHED, [0]),
  ]);
}

/** As much of a store as `connectFullMesh` uses. */
function meetingPlace(): Store {
  const entries = new Map<string, { value: Promise<unknown>; set(value: unknown): void }>();
  const entry = (key: string) => {
    if (!entries.has(key)) {
      let set = (_: unknown) => {};
      const value = new Promise((resolve) => {
        set = resolve;
      });
      entries.set(key, { value, set });
    }
    return entries.get(key)!;
  };
  return {
    set: async (key: string, value: Uint8Array) => entry(key).set(Buffer.from(value)),
    multiSet: async (keys: string[], values: Uint8Array[]) => {
      for (const [at, key] of keys.entries()) entry(key).set(Buffer.from(values[at]));
    },
    multiGet: (keys: string[]) => Promise.all(keys.map((key) => entry(key).value)),
  } as unknown as Store;
}

export const connectionCases: Cases = {
  async 'connectFullMesh joins four devices'(stage) {
    const contexts = await stage.contexts(4, { secret: 'open sesame', generation: 'first' });
    const store = meetingPlace();
    await Promise.all(contexts.map((context) => connectFullMesh(context, store)));
    await assertMeshWorks(contexts);
  },

  async 'joins contexts that share one device'(stage) {
    await assertMeshWorks(await connectAll(await stage.contexts(3, {}, await stage.device())));
  },

  async 'keeps two jobs on the same devices apart'(stage) {
    const devices = [await stage.device(), await stage.device()];
    const job = async () =>
      connectAll([await stage.context(0, 2, {}, devices[0]), await stage.context(1, 2, {}, devices[1])]);
    const jobs = await Promise.all([job(), job()]);
    const sends = Promise.all(jobs.map(([a], seed) => send(a, 1, 5, pattern(64, seed))));
    const receives = async () => {
      for (const seed of [1, 0]) {
        assertBytes((await receive(jobs[seed][1], 0, 5, 64)).data, pattern(64, seed), `Job ${seed}`);
      }
    };
    await Promise.all([sends, receives()]);
  },

  async 'waits for an end that connects late, whichever it is'(stage) {
    for (const early of [0, 1]) {
      const contexts = await stage.contexts(2);
      const [a, b] = [contexts[early], contexts[1 - early]];
      await Promise.all([connect(a, b), stage.pause().then(() => connect(b, a))]);
      await assertWorks(a, b);
    }
  },

  async 'connects lazily from either end'(stage) {
    for (const first of [0, 1]) {
      const contexts = await stage.mesh(2, { lazy: true });
      const [a, b] = [contexts[first], contexts[1 - first]];
      const [, { data }] = await Promise.all([
        send(a, b.rank, 1, pattern(10, first)),
        stage.pause().then(() => receive(b, a.rank, 1, 10)),
      ]);
      assertBytes(data, pattern(10, first), 'The first message');
      await assertWorks(a, b);
    }
  },

  async 'connects lazily from both ends at once'(stage) {
    const devices = [await stage.device(), await stage.device()];
    for (let round = 0; round < 8; round++) {
      const contexts = await Promise.all(devices.map((device, rank) => stage.context(rank, 2, {}, device)));
      await assertMeshWorks(await connectAll(contexts, { lazy: true }));
      await Promise.all(contexts.map((context) => context.close()));
    }
  },

  'refuses a peer with another secret': (stage) =>
    assertKeptApart(stage, { secret: 'one' }, { secret: 'two' }),

  'refuses a peer with no secret': (stage) => assertKeptApart(stage, { secret: 'one' }, {}),

  'refuses a peer of another generation': (stage) =>
    assertKeptApart(stage, { generation: 'old' }, { generation: 'new' }),

  async 'fails when nobody is at the address, eagerly or lazily'(stage) {
    for (const [rank, lazy] of [
      [0, false],
      [1, false],
      [0, true],
      [1, true],
    ] as const) {
      const timeout = 10 * stage.moment;
      const context = await stage.context(rank, 2, { timeout });
      const device = await stage.device();
      const address = pairOf(await stage.context(1 - rank, 2, {}, device), rank)
        .address()
        .bytes();
      await device.close();
      const use = async () => {
        await pairOf(context, 1 - rank).connect(address, { lazy, timeout });
        if (lazy) await receive(context, 1 - rank, 0, 1, { timeout: Infinity });
      };
      await assertFails(use, NOT_REACHED, [1 - rank]);
    }
  },

  async 'rejects bytes that are no address'(stage) {
    const device = await stage.device();
    for (const bytes of [new Uint8Array(), pattern(200, 1), Buffer.from('null')]) {
      const pair = (await stage.context(0, 2, {}, device)).createPair(1);
      assert.ok(await failureOf(() => pair.connect(bytes, { timeout: stage.moment })), 'It connected');
    }
  },

  async 'refuses wrong arguments and stays usable'(stage) {
    const device = await stage.device();
    assert.throws(() => device.createContext(2, 2), RangeError);
    const [a, b] = await stage.mesh(2);
    assert.throws(() => a.createPair(2), RangeError);
    assert.throws(() => a.createUnboundBuffer([1] as never), TypeError);
    const buffer = a.createUnboundBuffer(new Uint8Array(8));
    assert.throws(() => buffer.send(2, 0), RangeError);
    assert.throws(() => buffer.send(1, -1), RangeError);
    assert.throws(() => buffer.send(1, 0, 4, 5), RangeError);
    assert.throws(() => buffer.recv([], 0), RangeError);
    assert.throws(() => buffer.recv(1, 0, 9), RangeError);
    await assertWorks(a, b);
  },
};
