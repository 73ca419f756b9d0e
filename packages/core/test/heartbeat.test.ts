import { expect, onTestFinished, test, vi } from 'vitest';
import { exchange, mesh } from './loopback-device.js';

/** Two ranks on a clock that the test moves. `deafen` stops rank 1 from reading, and so from answering. */
async function start(options) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const { contexts, devices } = await mesh(2, options);
  const [{ executor }, { executor: deaf }] = contexts;
  // The deaf rank hears no answers either, and must not be the one that hangs up.
  deaf.holdTimeouts(true);
  const deafen = () => {
    for (const socket of devices[1].sockets) socket.pause();
    onTestFinished(() => {
      for (const socket of devices[1].sockets) socket.destroy();
    });
  };
  return { contexts, devices, executor, deafen, losses: () => executor.losses().map(({ kind }) => kind) };
}

async function pass(duration) {
  for (let step = 0; step < 64; step++) {
    vi.advanceTimersByTime(duration / 64);
    await new Promise(setImmediate);
  }
}

test.each([
  [{ timeout: 1000 }, 30_000],
  [{ timeout: 80_000 }, 80_000],
  [{}, 600_000],
  [{ timeout: 80_000, heartbeatTimeout: 4000 }, 4000],
])('with %j, a peer is silent after %i ms and no sooner', async (options, limit) => {
  const { deafen, losses } = await start(options);
  deafen();
  await pass(limit);
  expect(losses()).toEqual([]);
  await pass(limit / 2);
  expect(losses()).toEqual(['silent']);
});

test('silence does not count while timeouts are held', async () => {
  const { executor, deafen, losses } = await start({ heartbeatTimeout: 1000 });
  deafen();
  executor.holdTimeouts(true);
  await pass(5000);
  executor.holdTimeouts(false);
  await pass(900);
  expect(losses()).toEqual([]);
  await pass(600);
  expect(losses()).toEqual(['silent']);
});

test('a rank whose own loop was blocked blames no peer for that time', async () => {
  const { contexts, losses } = await start({ heartbeatTimeout: 1000 });
  vi.advanceTimersByTime(60_000);
  expect(await exchange(...contexts)).toEqual([1, 2, 3]);
  expect(losses()).toEqual([]);
});

test.each([
  [500, 'died'],
  [60_000, 'expelled'],
])('a connection that ends right after a stall of %i ms means %s', async (stall, kind) => {
  const { contexts, devices, losses } = await start({ heartbeatTimeout: 1000 });
  const buffer = contexts[0].createUnboundBuffer(new Uint8Array(1));
  buffer.recv(1, 0);
  vi.advanceTimersByTime(stall);
  for (const socket of devices[1].sockets) socket.destroy();
  await expect(buffer.waitRecv()).rejects.toMatchObject({ ranks: [1] });
  expect(losses()).toEqual([kind]);
});
