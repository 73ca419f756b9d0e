import assert from 'node:assert/strict';
import {
  type Channel,
  createPortableExecutor,
  type Failure,
  type Observer,
  SCRATCH,
  type Schedule,
  type Step,
} from '@allranks/core';
import { assertBytes, pattern } from '../expectations.js';
import type { Cases, Stage } from '../stage.js';

interface Outcome {
  readonly failure: Failure | undefined;
  readonly source: number;
  readonly byteLength: number;
}

const observe = (start: (observer: Observer) => unknown) =>
  new Promise<Outcome>((resolve) => {
    start({ settle: (failure, source, byteLength) => resolve({ failure, source, byteLength }) });
  });

async function openChannels(stage: Stage, size: number) {
  const contexts = await stage.mesh(size);
  const executors = contexts.map((context) => context.executor ?? createPortableExecutor(context));
  const channels = executors.map((executor) => executor.openChannel(1, [...contexts.keys()]));
  return { contexts, executors, channels };
}

/** Runs a sum of int32. */
async function run(channel: Channel, schedule: Schedule, data: Int32Array, word = 1, timeout = Infinity) {
  const plan = channel.compile(schedule, {
    elementType: 'int32',
    combiner: 'sum',
    signature: [word, 2, 3, 4],
  });
  const { failure } = await observe((observer) => channel.run(plan, [data], 1, timeout, observer));
  plan.release();
  return failure;
}

const DATA = { array: 0, offset: 0 };
const once = (...steps: Step[]): Schedule => ({ steps, passes: 1, stride: 0, scratch: 0 });
const waitFor = (peer: number) => once({ kind: 'recv', peer, target: DATA, count: 1, after: [] });

/** An allreduce in which each rank passes what it got last on to the next, a stride at a time. */
function ring(rank: number, size: number, extent: number, stride: number): Schedule {
  const steps: Step[] = [];
  const range = { count: stride, extent };
  const held = (round: number) => ({ array: SCRATCH, offset: round * stride });
  for (let round = 0; round < size - 1; round++) {
    const at = steps.length;
    const source = round === 0 ? DATA : held(round - 1);
    steps.push(
      { kind: 'send', peer: (rank + 1) % size, source, ...range, after: round === 0 ? [] : [at - 2] },
      { kind: 'recv', peer: (rank + size - 1) % size, target: held(round), ...range, after: [] },
      {
        kind: 'reduce',
        source: DATA,
        operand: held(round),
        target: DATA,
        ...range,
        after: [Math.max(at - 1, 0), at + 1],
      },
    );
  }
  return { steps, passes: Math.ceil(extent / stride), stride, scratch: (size - 1) * stride };
}

const values = (rank: number, count: number) => new Int32Array(count).map((_, at) => (rank + 1) * (at + 3));
const bytesOf = (data: Int32Array) => new Uint8Array(data.buffer);

function assertSum(data: Int32Array, size: number): void {
  const expected = data.map((_, at) => ((size * (size + 1)) / 2) * (at + 3));
  assertBytes(bytesOf(data), bytesOf(expected), 'The sum');
}

function assertFailed(failure: Failure | undefined, kind: Failure['kind'], ranks: number[]): void {
  const actual = { kind: failure?.kind, ranks: failure?.ranks.map(({ rank }) => rank).sort() };
  assert.deepEqual(actual, { kind, ranks });
}

export const executorCases: Cases = {
  async 'runs schedules of many passes, several in flight'(stage) {
    const { channels } = await openChannels(stage, 3);
    await Promise.all(
      channels.flatMap((channel, rank) =>
        [1, stage.large >> 4, 1000].map(async (count) => {
          const data = values(rank, count);
          assert.equal(await run(channel, ring(rank, 3, count, 30_000), data), undefined);
          assertSum(data, 3);
        }),
      ),
    );
  },

  async 'exchanges one range in place through a buffered step'(stage) {
    const { channels } = await openChannels(stage, 2);
    await Promise.all(
      channels.flatMap((channel, rank) =>
        [0, 3, 50_000].map(async (count) => {
          const data = values(rank, count);
          const exchange = { peer: 1 - rank, source: DATA, count };
          const schedule = once(
            { kind: 'send', ...exchange, after: [] },
            { kind: 'recvReduce', ...exchange, target: DATA, after: [0], buffered: true },
          );
          assert.equal(await run(channel, schedule, data), undefined);
          assertSum(data, 2);
        }),
      ),
    );
  },

  async 'keeps channels apart, counts in group ranks and keeps early messages'(stage) {
    const { executors, channels } = await openChannels(stage, 3);
    const id = Number.MAX_SAFE_INTEGER;
    const sender = executors[0].openChannel(id, [2, 0]);
    const sent = [
      observe((observer) => sender.send(pattern(10, 1), 0, 7, Infinity, observer)),
      observe((observer) => channels[0].send(pattern(20, 2), 2, 7, Infinity, observer)),
    ];
    const data = new Uint8Array(30);
    const first = await observe((observer) => channels[2].recv(data, -1, 7, Infinity, observer));
    assert.deepEqual(first, { failure: undefined, source: 0, byteLength: 20 });
    const receiver = executors[2].openChannel(id, [2, 0]);
    const second = await observe((observer) => receiver.recv(data, 1, 7, Infinity, observer));
    assert.deepEqual(second, { failure: undefined, source: 1, byteLength: 10 });
    assertBytes(data.subarray(0, 10), pattern(10, 1), 'The early message');
    for (const { failure } of await Promise.all(sent)) assert.equal(failure, undefined);
  },

  async 'lets a receive time out or be cancelled alone'(stage) {
    const { executors, channels } = await openChannels(stage, 2);
    const data = new Uint8Array(4);
    const late = await observe((observer) => channels[0].recv(data, 1, 0, stage.moment, observer));
    assertFailed(late.failure, 'timeout', [1]);
    const cancelled = await observe((observer) =>
      executors[0].cancel(channels[0].recv(data, 1, 0, Infinity, observer), 'enough'),
    );
    assertFailed(cancelled.failure, 'cancelled', [0]);
    const sums = channels.map((channel, rank) => run(channel, ring(rank, 2, 5, 5), values(rank, 5)));
    assert.deepEqual(await Promise.all(sums), [undefined, undefined]);
  },

  async 'finds a mismatch when a message arrives'(stage) {
    const { channels } = await openChannels(stage, 2);
    const runs = channels.map((channel, rank) => run(channel, ring(rank, 2, 5, 5), values(rank, 5), rank));
    for (const failure of await Promise.all(runs)) {
      assertFailed(failure, 'mismatch', [0, 1]);
      for (const { rank, signature } of failure!.ranks) assert.deepEqual(signature, [rank, 2, 3, 4]);
    }
  },

  async 'finds a mismatch between ranks that only wait for each other'(stage) {
    const { channels } = await openChannels(stage, 2);
    const runs = channels.map((channel, rank) => run(channel, waitFor(1 - rank), values(rank, 1), rank));
    for (const failure of await Promise.all(runs)) assertFailed(failure, 'mismatch', [0, 1]);
  },

  async 'names the rank that never came in a timeout, on every member'(stage) {
    const { channels } = await openChannels(stage, 3);
    // Rank 0 waits only for rank 1, which is there, and has to ask to learn that rank 2 is not.
    const failures = await Promise.all([
      run(channels[1], waitFor(2), values(1, 1)),
      run(channels[0], waitFor(1), values(0, 1), 1, stage.moment),
    ]);
    for (const failure of failures) assertFailed(failure, 'timeout', [2]);
    assertFailed(await run(channels[2], waitFor(0), values(2, 1)), 'timeout', [2]);
  },

  async 'brings an abort to every member, for pending and later work'(stage) {
    const { channels } = await openChannels(stage, 3);
    const pending = [0, 1].map((rank) => run(channels[rank], waitFor(1 - rank), values(rank, 1)));
    channels[2].abort('out of patience');
    const failures = await Promise.all(pending);
    failures.push(await run(channels[0], waitFor(1), values(0, 1)), channels[2].failure());
    for (const failure of failures) {
      assertFailed(failure, 'aborted', [2]);
      assert.match(failure!.detail, /out of patience/);
    }
  },

  async 'fails a collective that needs a member that has left'(stage) {
    for (const leaves of ['channel', 'context']) {
      const { contexts, channels } = await openChannels(stage, 3);
      const pending = [0, 1].map((rank) => run(channels[rank], waitFor(rank + 1), values(rank, 1)));
      await (leaves === 'channel' ? channels[2] : contexts[2]).close();
      for (const failure of await Promise.all(pending)) assertFailed(failure, 'left', [2]);
    }
  },
};
