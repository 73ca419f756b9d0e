// With several receives from 'any' pending, the order of their handlers is all that shows the order of the messages.
import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';

function defineCalls({ world, state }) {
  state.seen = [];
  state.take = () => {
    const data = new Int32Array(1);
    return world.recv(data, 'any').then(() => state.seen.push(data[0]));
  };
  state.block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

describe.each(['tcp', 'shm', 'unix'])('over %s', (backend) => {
  const jobOf = sharedJob(2, backend);

  test('a receive that finds its message does not overtake one that ended while the thread was busy', async () => {
    const job = await jobOf();
    await job.run(defineCalls);
    const [, seen] = await job.run(async ({ world, rank, state }) => {
      if (rank === 0) {
        await world.recv(new Uint8Array(0), 1);
        state.block(20);
        return Promise.all([11, 12].map((id) => world.send(Int32Array.of(id), 1)));
      }
      const calls = [state.take(), world.send(new Uint8Array(0), 0)];
      state.block(100);
      await Promise.all([...calls, state.take()]);
      return state.seen;
    });
    expect(seen).toEqual([11, 12]);
  });

  test('a receive that waits does not overtake one that found its message after a long computation', async () => {
    const job = await jobOf();
    await job.run(defineCalls);
    const seen = await job.ranks[0].run(async ({ world, state }) => {
      const send = (id) => world.send(Int32Array.of(id), 0);
      // Operations that end at once make room for the event loop when they have held it up for long.
      for (let id = 0; id < 40; id += 2) {
        await send(id);
        state.block(4);
        await Promise.all([state.take(), state.take(), send(id + 1)]);
      }
      return state.seen;
    });
    expect(seen).toEqual([...Array(40).keys()]);
  });
});
