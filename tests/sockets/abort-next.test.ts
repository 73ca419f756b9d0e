import { createDevice } from '@allranks/core';
import { expect, onTestFinished, test, vi } from 'vitest';

/** Two ranks' native channels. `swap` sends a number to the other rank, and gives its number or the failure. */
async function twoChannels() {
  const device = await createDevice('tcp');
  onTestFinished(() => device.close());
  const contexts = [0, 1].map((rank) => device.createContext(rank, 2));
  await Promise.all(
    contexts.map((context, rank) =>
      context.createPair(1 - rank).connect(contexts[1 - rank].address().bytes()),
    ),
  );
  return contexts.map((context, rank) => {
    const channel = context.executor.openChannel(1, [0, 1]);
    const step = { peer: 1 - rank, count: 1, after: [] };
    const steps = [
      { ...step, kind: 'send', source: { array: 0, offset: 0 } },
      { ...step, kind: 'recv', target: { array: 1, offset: 0 } },
    ];
    const schedule = { steps, passes: 1, stride: 0, scratch: 0 };
    const plan = channel.compile(schedule, { elementType: 'int32', signature: [1, 2, 3, 4] });
    const swap = (value) =>
      new Promise((resolve) => {
        const arrays = [Int32Array.of(value), new Int32Array(1)];
        channel.run(plan, arrays, 1, Infinity, { settle: (failure) => resolve(failure ?? arrays[1][0]) });
      });
    return { channel, swap };
  });
}

const aborted = { kind: 'aborted', reporter: 0, detail: 'enough' };

test('abortNext lets the collectives that were called finish, also on a rank that calls them later', async () => {
  const [first, second] = await twoChannels();
  const called = [first.swap(10), first.swap(11)];
  first.channel.abortNext('enough');
  expect(await first.swap(12)).toMatchObject(aborted);
  await vi.waitFor(() => expect(second.channel.failure()).toMatchObject(aborted), 60_000);

  const late = [second.swap(20), second.swap(21), second.swap(22)];
  expect(await Promise.all(called)).toEqual([20, 21]);
  expect(await Promise.all(late)).toMatchObject([10, 11, aborted]);
});

test('abortNext fails a collective that only a peer has called', async () => {
  const [first, second] = await twoChannels();
  const ahead = second.swap(20);
  first.channel.abortNext('enough');
  expect(await ahead).toMatchObject(aborted);
});

test('an abort after abortNext fails what that had spared', async () => {
  const [first] = await twoChannels();
  const called = first.swap(10);
  first.channel.abortNext('later');
  first.channel.abort('enough');
  expect(await called).toMatchObject(aborted);
});
