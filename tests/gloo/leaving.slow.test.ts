// What Node ranks on gloo owe each other when one leaves, is busy or gives up.
import { expect, test } from 'vitest';
import { mixed } from './jobs.js';

const blockFor = (_, milliseconds) =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

test.each([8, 1_000_000])(
  'a message of %i bytes reaches a busy rank that writes to its sender, which has left',
  async (length) => {
    const [sender, receiver] = (await mixed('NN')).ranks;
    await sender.run(({ world, state }, length) => {
      state.sent = world
        .send(new Uint8Array(length).fill(7), 1)
        .then(() => (length > 8 ? world.close() : process.exit()));
    }, length);
    const last = await receiver.run(async ({ world, sleep }, length) => {
      const block = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
      while (world.stats().bytesReceived === 0) await sleep(5);
      const array = new Uint8Array(length);
      const received = world.recv(array, 0);
      for (const time of [1500, 100, 100]) {
        await null;
        block(time);
        world.send(array.slice(0, 1), 0, { tag: 1 }).catch(() => {});
      }
      await received;
      return array.at(-1);
    }, length);
    expect(last).toBe(7);
  },
);

test('a withdrawn send does not hold up a receive from any rank', async () => {
  const [receiver, quitter, sender] = (await mixed('NNN')).ranks;
  await quitter.run(({ world, failure }) => failure(world.send(Int32Array.of(1), 0, { timeout: 1 })));
  await receiver.run(async ({ world, state, sleep }) => {
    while (world.stats().peers[0].bytesReceived === 0) await sleep(5);
    state.received = world.recv(new Int32Array(1), 'any');
  });
  await quitter.run(({ world }) => world.close());
  await sender.run(({ world }) => world.send(Int32Array.of(2), 0));
  expect(await receiver.run(({ state }) => state.received)).toEqual({ source: 2, byteLength: 4 });
});

test('a receive whose array was transferred leaves the message for the next', async () => {
  const [sender, receiver] = (await mixed('NN')).ranks;
  await receiver.run(({ world, state, failure }) => {
    const array = new Int32Array(1);
    state.error = failure(world.recv(array, 0));
    structuredClone(array.buffer, { transfer: [array.buffer] });
  });
  await sender.run(({ world }) => world.send(Int32Array.of(5), 1));
  const outcome = await receiver.run(async ({ world, state }) => {
    const array = new Int32Array(1);
    return [(await state.error).message, (await world.recv(array, 0)) && array[0]];
  });
  expect(outcome).toEqual([expect.stringContaining('transferred'), 5]);
});

const pairUp = async ({ world }) =>
  (await (await world.newGroup([0, 1], { localSync: true })).allReduce(Int32Array.of(1)))[0];

test('survivors make a group with localSync, also if one is late', async () => {
  const [first, second, third] = (await mixed('NNN')).ranks;
  third.kill();
  await Promise.all(
    [first, second].map((rank) => rank.run(({ world, failure }) => failure(world.barrier()))),
  );
  expect(
    await Promise.all([first.run(pairUp), second.run(blockFor, 1000).then(() => second.run(pairUp))]),
  ).toEqual([2, 2]);
});

test('a group with localSync can be tried again', async () => {
  const [first, second] = (await mixed('NN')).ranks;
  await first.run(({ world, failure }) => failure(world.newGroup([0, 1], { localSync: true, timeout: 100 })));
  expect(
    await Promise.all([second.run(pairUp), first.run(blockFor, 500).then(() => first.run(pairUp))]),
  ).toEqual([2, 2]);
});

test('an idle rank exits without close, also with a lazy subgroup whose peer never came', async () => {
  const [first] = (await mixed('NN', { env: { TORCH_GLOO_LAZY_INIT: '1' } })).ranks;
  await first.run(async ({ world }) => {
    await world.newGroup([0, 1]);
    process.channel.unref();
  });
  expect(await first.exited).toEqual({ code: 0, signal: null });
});
