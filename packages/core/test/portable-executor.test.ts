import { setTimeout as sleep } from 'node:timers/promises';
import { createPortableExecutor, failureToError, SCRATCH } from '@allranks/core';
import { describe, expect, test, vi } from 'vitest';
import { mesh } from './loopback-device.js';

const DATA = { array: 0, offset: 0 };
const CALL = { elementType: 'int32', combiner: 'sum', signature: [1, 2, 3, 4] };
const once = (...steps) => ({ steps, passes: 1, stride: 0, scratch: 0 });
const send = (peer, count = 1) => ({ kind: 'send', peer, source: DATA, count, after: [] });
const recv = (peer, count = 1) => ({ kind: 'recv', peer, target: DATA, count, after: [] });
const blamed = (failure) => [failure?.kind, ...(failure?.ranks ?? []).map(({ rank }) => rank)];

function run(
  channel,
  schedule,
  data = new Int32Array(4),
  { timeout = Infinity, call = CALL, factor = 1 } = {},
) {
  return new Promise((settle) =>
    channel.run(channel.compile(schedule, call), [data], factor, timeout, { settle }),
  );
}

/** A context with nothing but the members that the interface demands. */
const plain = (context) => ({
  rank: context.rank,
  size: context.size,
  createUnboundBuffer: (data) => context.createUnboundBuffer(data),
});

async function group(size, wrap = (context) => context, options = {}) {
  const { contexts, devices } = await mesh(size, options);
  const executors = contexts.map((context) => createPortableExecutor(wrap(context)));
  const channels = executors.map((executor) => executor.openChannel(1, [...contexts.keys()]));
  return { contexts, devices, executors, channels };
}

describe.each([
  ['on a stream device', undefined],
  ['over unbound buffers', plain],
])('%s', (_, wrap) => {
  test('matches messages by their place in the list, not by when they are sent', async () => {
    const { channels } = await group(2, wrap);
    const at = (offset) => ({ array: 0, offset });
    const data = [Int32Array.of(0, 20), Int32Array.of(7, 0, 0)];
    // Rank 0's first send waits for rank 1, which waits for its second.
    const failures = await Promise.all([
      run(channels[0], once(recv(1), { ...send(1), after: [0] }, { ...send(1), source: at(1) }), data[0]),
      run(
        channels[1],
        once({ ...recv(0), target: at(1) }, { ...recv(0), target: at(2) }, { ...send(0), after: [1] }),
        data[1],
      ),
    ]);
    expect(failures).toEqual([undefined, undefined]);
    expect([...data[1]]).toEqual([7, 7, 20]);
  });

  test('reduces a message of many chunks, after an idle time too', async () => {
    const { channels } = await group(2, wrap);
    const count = 100_001;
    const data = [1, 2].map((factor) => new Int32Array(count).map((_, at) => factor * at));
    for (const factor of [3, 4]) {
      const reduce = once({ ...recv(0, count), kind: 'recvReduce', source: DATA });
      await Promise.all([run(channels[0], once(send(1, count)), data[0]), run(channels[1], reduce, data[1])]);
      expect(data[1].every((value, at) => value === factor * at)).toBe(true);
      await sleep(10);
    }
  });

  test.each([1, 3, 40_000])('calls a message of %i elements for a step of 2 a mismatch', async (count) => {
    const { channels } = await group(2, wrap);
    const failures = await Promise.all([
      run(channels[0], once(send(1, count), { ...recv(1), after: [0] }), new Int32Array(count)),
      run(channels[1], once(recv(0, 2))),
    ]);
    expect(failures.map(blamed)).toEqual(Array(2).fill(['mismatch', 0, 1]));
  });

  test('finds a mismatch in a message that came before the call', async () => {
    const { channels } = await group(2, wrap);
    await run(channels[0], once(send(1)));
    await sleep(10);
    const call = { ...CALL, signature: [9, 9, 9, 9] };
    expect(await run(channels[1], once({ ...recv(0), count: 0 }), undefined, { call })).toMatchObject({
      kind: 'mismatch',
      sequence: 0,
      ranks: [{ signature: CALL.signature }, { signature: call.signature }],
    });
  });

  test('fails every channel of a rank that dies, and no other', async () => {
    const { channels, devices, executors } = await group(3, wrap);
    const pending = [run(channels[0], once(recv(1))), run(channels[1], once(recv(0)))];
    for (const socket of devices[2].sockets) socket.destroy();
    expect((await Promise.all(pending)).map(blamed)).toEqual(Array(2).fill(['died', 2]));
    expect(executors[0].losses().map(blamed)).toEqual([['died', 2]]);
    expect(blamed(executors[0].openChannel(2, [0, 2]).failure())).toEqual(['died', 2]);
    const [a, b] = [0, 1].map((rank) => executors[rank].openChannel(3, [0, 1]));
    expect(await Promise.all([run(a, once(send(1))), run(b, once(recv(0)))])).toEqual([undefined, undefined]);
  });
});

test('a context has one portable executor', async () => {
  const [context] = (await mesh(1)).contexts;
  const other = plain(context);
  expect(createPortableExecutor(context)).toBe(context.executor);
  expect(createPortableExecutor(other)).toBe(createPortableExecutor(other));
});

const silent = { kind: 'silent', reporter: 0, ranks: [{ rank: 1 }], detail: 'no answer' };

test.each([
  [failureToError(silent, 'recv'), silent],
  [
    Object.assign(new Error('gone'), { code: 'ERR_DIST_PEER_DIED' }),
    { ...silent, kind: 'died', detail: 'gone' },
  ],
  [
    Object.assign(new Error('cut'), { code: 'ERR_DIST_CANCELLED' }),
    { ...silent, kind: 'protocol', detail: 'cut' },
  ],
  ['no error at all', { ...silent, kind: 'unreachable', detail: 'no error at all' }],
])('takes the failure out of what an unbound buffer rejects with: %s', async (error, failure) => {
  const buffer = { send() {}, recv() {}, waitSend: async () => 1, waitRecv: () => Promise.reject(error) };
  const executor = createPortableExecutor({ rank: 0, size: 2, createUnboundBuffer: () => buffer });
  expect(await run(executor.openChannel(1, [0, 1]), once(recv(1)))).toEqual(failure);
});

test('over unbound buffers, refuses a frame of another version by its number', async () => {
  const { contexts } = await mesh(2);
  const channel = createPortableExecutor(plain(contexts[0])).openChannel(1, [0, 1]);
  const pending = run(channel, once(send(1), recv(1)));
  // Version 1 takes a header alone, and so can read this version's number too.
  const header = Buffer.alloc(64);
  const buffer = contexts[1].createUnboundBuffer(header);
  buffer.recv(0, 3 * 2 ** 48);
  await buffer.waitRecv();
  expect(header.readUInt16LE(2)).toBe(2);
  header.writeUInt16LE(1, 2);
  buffer.send(0, 3 * 2 ** 48);
  expect(await pending).toMatchObject({ kind: 'protocol', detail: 'a frame is of version 1, not 2' });
});

test('two ranks that only send find their mismatch afterwards', async () => {
  const { channels } = await group(2);
  for (const [rank, channel] of channels.entries()) {
    await run(channel, once(send(1 - rank)), undefined, { call: { ...CALL, signature: [rank, 0, 0, 0] } });
  }
  await vi.waitFor(() => expect(blamed(channels[0].failure())).toEqual(['mismatch', 0, 1]), 60_000);
});

test('a death reaches a member that had no connection to anyone', async () => {
  const { channels, devices, executors } = await group(3, undefined, { lazy: true });
  await Promise.all([run(channels[0], once(send(2))), run(channels[2], once(recv(0)))]);
  devices[2].server.close();
  devices[2].dial = () => new Promise(() => {});
  for (const socket of devices[2].sockets) socket.destroy();
  await vi.waitFor(() => expect(blamed(channels[1].failure())).toEqual(['died', 2]), 60_000);
  expect(executors[1].losses().map(blamed)).toEqual([['died', 2]]);
});

test('a member that has left may die, and a receive from anyone fails once all others have left', async () => {
  const { channels, devices, executors } = await group(3);
  const fromAnyone = () =>
    new Promise((settle) => channels[0].recv(new Uint8Array(1), -1, 0, Infinity, { settle }));
  channels[2].close();
  expect(
    blamed(await new Promise((settle) => channels[0].recv(new Uint8Array(1), 2, 0, Infinity, { settle }))),
  ).toEqual(['left', 2]);
  devices[2].sockets.forEach((socket) => void socket.destroy());
  await vi.waitFor(
    () => expect(executors.map((executor) => executor.losses().length)).toEqual([1, 1, 2]),
    60_000,
  );
  expect([channels[0].failure(), channels[1].failure()]).toEqual([undefined, undefined]);

  const pending = fromAnyone();
  channels[1].close();
  expect(blamed(await pending)).toEqual(['left', 1, 2]);
  channels[0].send(Uint8Array.of(1), 0, 0, Infinity, { settle() {} });
  expect(await fromAnyone()).toBeUndefined();
});

test('an abort is kept for a channel that is opened later, even if its sender closes at once', async () => {
  const { executors, contexts } = await group(2, undefined, { lazy: true });
  executors[0].openChannel(2, [0, 1]).abort('early');
  await contexts[0].close();
  expect(executors[1].openChannel(2, [0, 1]).failure()).toMatchObject({ kind: 'aborted', detail: 'early' });
});

test('a member that has forgotten the failure of a channel hears of it again when it waits there', async () => {
  const { executors, channels } = await group(2);
  executors[0].openChannel(2, [0, 1]).abort('early');
  for (let id = 3; id < 16_400; id++) executors[0].openChannel(id, [0, 1]).close();
  await Promise.all([run(channels[0], once(send(1))), run(channels[1], once(recv(0)))]);
  const late = executors[1].openChannel(2, [0, 1]);
  expect(late.failure()).toBeUndefined();
  expect(await run(late, once(recv(0)))).toMatchObject({ kind: 'aborted', detail: 'early' });
});

test('runs twenty thousand local passes through scratch on a flat stack', async () => {
  const { channels } = await group(1);
  const data = new Int32Array(39_999).map((_, at) => at);
  const [range, scratch] = [
    { count: 2, extent: data.length },
    { array: SCRATCH, offset: 0 },
  ];
  const steps = [
    { kind: 'multiply', source: DATA, target: scratch, ...range, after: [] },
    { kind: 'divide', source: scratch, target: DATA, ...range, after: [0] },
  ];
  await run(channels[0], { steps, passes: 20_000, stride: 2, scratch: 2, divisor: 2 }, data, { factor: 6 });
  expect(data.every((value, at) => value === 3 * at)).toBe(true);
});

test('aborts a collective whose array is detached', async () => {
  const { channels } = await group(2);
  const data = new Int32Array(1);
  const pending = run(channels[0], once({ ...recv(1), kind: 'recvReduce', source: DATA }), data);
  structuredClone(data.buffer, { transfer: [data.buffer] });
  await run(channels[1], once(send(0)));
  expect(await pending).toMatchObject({ kind: 'aborted', detail: expect.stringContaining('detached') });
});

test('a message whose first bytes were in a detached array fails its channel at both ends', async () => {
  const { channels } = await group(2);
  const data = new Uint8Array(2 ** 26);
  const pending = [
    new Promise((settle) => channels[0].send(data.slice().fill(1), 1, 0, Infinity, { settle })),
    new Promise((settle) => channels[1].recv(data, 0, 0, Infinity, { settle })),
  ];
  while (data[0] === 0) await new Promise(setImmediate);
  structuredClone(data.buffer, { transfer: [data.buffer] });
  expect((await Promise.all(pending)).map(blamed)).toEqual([
    ['aborted', 1],
    ['resources', 1],
  ]);
  for (const channel of channels) expect(channel.failure().detail).toMatch(/is lost: its array was detached/);
});

test('a receive with no memory for its message fails with the send, and the next message comes', async () => {
  const { channels } = await group(2);
  const size = 123_457;
  const taken = [];
  const exchange = (length) => {
    const data = Buffer.alloc(length);
    const take = (message) => taken.push(message.length);
    return Promise.all([
      new Promise((settle) => channels[0].send(data, 1, 0, Infinity, { settle })),
      new Promise((settle) => channels[1].recvUnsized(0, 0, Infinity, { settle, take })),
    ]);
  };
  const construct = (target, args) => new target(...(args[0] === size ? [2 ** 53] : args));
  vi.stubGlobal('Uint8Array', new Proxy(Uint8Array, { construct }));
  const failures = await exchange(size).finally(vi.unstubAllGlobals);
  expect(failures.map(blamed)).toEqual(Array(2).fill(['resources', 1]));
  expect([await exchange(size + 1), taken]).toEqual([[undefined, undefined], [size + 1]]);
});

test('refuses schedules and arrays that do not fit, and stays usable', async () => {
  const { channels, executors } = await group(2);
  const [channel] = channels;
  const reduce = once({ ...recv(1), kind: 'recvReduce', source: DATA });
  await expect(run(channel, once(send(0)))).rejects.toThrow(/its own rank/);
  await expect(run(channel, once({ ...send(1), after: [0] }))).rejects.toThrow(/after/);
  await expect(run(channel, once({ ...send(1), source: { array: SCRATCH, offset: 0 } }))).rejects.toThrow(
    /scratch/,
  );
  await expect(run(channel, once(send(1, 5)))).rejects.toThrow(/has 16 bytes, but the schedule reaches 20/);
  const call = { ...CALL, elementType: 'float32', combiner: 'band' };
  await expect(run(channel, reduce, undefined, { call })).rejects.toThrow(TypeError);
  expect(() => executors[0].openChannel(1, [0, 1])).toThrow(/used before/);
  expect(() => executors[0].openChannel(2, [1])).toThrow(/include rank 0/);
  expect(await Promise.all([run(channel, reduce), run(channels[1], once(send(0)))])).toEqual([
    undefined,
    undefined,
  ]);
});
