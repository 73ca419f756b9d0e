// One end of a message times out or is aborted. The other end must not notice.
import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';
import { PATIENCE } from './variables.js';

const MiB = 2 ** 20;
const upTo = (count) => [...Array(count).keys()];

/** Gives each rank the same two calls for arrays and objects. A message is known by its number. */
function defineCalls({ world, state, assert }, objects, bytes) {
  const ramp = new Int32Array(bytes / 4);
  for (let index = 0; index < ramp.length; index++) ramp[index] = index;
  const room = new Int32Array(ramp.length);
  const middle = (array) => Buffer.from(array.buffer, array.byteOffset + 4, array.byteLength - 8);
  state.send = (id, options) => {
    const data = ramp.slice().fill(id, 0, 1).fill(~id, -1);
    return objects ? world.sendObject(data, 1, options) : world.send(data, 1, options);
  };
  state.recv = async (options) => {
    const { value = room } = await (objects ? world.recvObject(0, options) : world.recv(room, 0, options));
    assert.ok(value.at(-1) === ~value[0] && middle(value).equals(middle(ramp)), `${value[0]} is damaged`);
    const [id] = value;
    room.fill(-1);
    return id;
  };
}

/** Receives until there are `count` messages, and gives up on each try as `way` says. */
async function poll({ state, assert }, count, way, patience) {
  const ids = [];
  let gaveUp = 0;
  for (let last = performance.now(); ids.length < count && performance.now() - last < patience; ) {
    const controller = new AbortController();
    const { signal } = controller;
    const attempt = state.recv(way === 'timeout' ? { timeout: 1 } : { signal });
    const abort = () => controller.abort();
    if (way === 'signal') [abort, () => setImmediate(abort), () => setTimeout(abort, 1)][gaveUp % 3]();
    try {
      ids.push(await attempt);
      last = performance.now();
    } catch (error) {
      if (way === 'timeout') assert.equal(error.code, 'ERR_DIST_TIMEOUT', error);
      else assert.equal(error, signal.reason);
      gaveUp++;
    }
  }
  return ids;
}

describe.each(['tcp', 'shm', 'net'])('over %s', (backend) => {
  const jobOf = sharedJob(2, backend);

  describe.each([
    ['send', 'recv', false],
    ['sendObject', 'recvObject', true],
  ])('%s and %s', (send, recv, objects) => {
    async function ends(bytes) {
      const job = await jobOf();
      await job.run(defineCalls, objects, bytes);
      return job.ranks;
    }

    test.each(['timeout', 'signal'])(`a ${send} withdrawn by its %s leaves no trace`, async (way) => {
      const [sender, receiver] = await ends(4 * MiB);
      const errors = await sender.run(async ({ state, failure }, way) => {
        const limit = () => (way === 'timeout' ? { timeout: 5 } : { signal: AbortSignal.timeout(5) });
        const first = await failure(state.send(10, limit()));
        const [before, between, after] = [state.send(11), state.send(12, limit()), state.send(13)];
        state.sent = Promise.all([before, after]);
        state.sent.catch(() => {});
        return [first, await failure(between)];
      }, way);
      const name = way === 'timeout' ? 'DistTimeoutError' : 'TimeoutError';
      expect(errors).toMatchObject([{ name }, { name }]);
      expect(await receiver.run(async ({ state }) => [await state.recv(), await state.recv()])).toEqual([
        11, 13,
      ]);
      await sender.run(({ state }) => state.sent);
    });

    test(`a ${recv} waits for the next message when its sender withdraws one`, async () => {
      const [sender, receiver] = await ends(2 * MiB);
      const LAST = 1000;
      const receiving = receiver.run(async ({ state }, last) => {
        const ids = [];
        while (ids.at(-1) !== last) ids.push(await state.recv());
        return ids;
      }, LAST);
      const sending = sender.run(async ({ state, assert }, last) => {
        const ids = [];
        // It goes on until enough were withdrawn, at moments from before the first byte to after the last.
        for (let id = 0; id - ids.length < 10 && id < last; id++) {
          const controller = new AbortController();
          const sent = state.send(id, { signal: controller.signal });
          for (const end = performance.now() + (id % 5) * 0.1; performance.now() < end; );
          if (id % 2) await new Promise(setImmediate);
          controller.abort();
          await sent.then(
            () => ids.push(id),
            (error) => assert.equal(error, controller.signal.reason),
          );
        }
        await state.send(last);
        return [...ids, last];
      }, LAST);
      const [received, sent] = await Promise.all([receiving, sending]);
      expect(received).toEqual(sent);
      expect(sent.length).toBeLessThan(LAST);
    });

    test.each([
      ['timeout', 200_000, 40],
      ['timeout', 2_000_000, 15],
      ['signal', 200_000, 40],
      ['signal', 2_000_000, 15],
      ['timeout', 32 * MiB, 1],
    ])(`a ${recv} that polls with a %s gets each message of %i bytes once`, async (way, bytes, count) => {
      const [sender, receiver] = await ends(bytes);
      const [ids] = await Promise.all([
        receiver.run(poll, count, way, PATIENCE),
        sender.run(async ({ state, sleep }, count) => {
          for (let id = 0; id < count; id++) {
            await sleep(id % 3);
            await state.send(id);
          }
        }, count),
      ]);
      expect(ids).toEqual(upTo(count));
      const extra = await receiver.run(({ state, failure }) => failure(state.recv({ timeout: 5 })));
      expect(extra.code).toBe('ERR_DIST_TIMEOUT');
    });

    test(`a ${recv} that is aborted beside a waiting sender leaves the message, or takes all of it`, async () => {
      const [sender, receiver] = await ends(4 * MiB);
      await sender.run(({ state }) => {
        state.sent = Promise.all([0, 1, 2, 3, 4, 5].map((id) => state.send(id)));
        state.sent.catch(() => {});
      });
      const ids = await receiver.run(async ({ state, assert }) => {
        const ids = [];
        for (let turns = 0; turns < 6; turns++) {
          const controller = new AbortController();
          const attempt = state.recv({ signal: controller.signal });
          for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
          controller.abort();
          const again = (error) => assert.equal(error, controller.signal.reason) ?? state.recv();
          ids.push(await attempt.catch(again));
        }
        return ids;
      });
      expect(ids).toEqual(upTo(6));
      await sender.run(({ state }) => state.sent);
    });
  });
});
