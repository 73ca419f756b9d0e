// Failures in inline runs, prepared calls, shared plans and reads of a peer's array.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import { on, over, start } from './setups.js';

const task = (name) => ({ module: new URL('./fast-paths.js', import.meta.url), name });

describe.each(['shm', 'tcp'])('two ranks over %s', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(2, over(backend));
  });
  afterAll(() => job.close());

  test('two lengths of one class do not match, and the error has both', async () => {
    const [zero, one] = await job.run(task('twoLengths'));
    for (const [index, { collective, length, uneven }] of zero.entries()) {
      const blocks = ['allGather', 'reduceScatter', 'allToAll'].includes(collective) ? 2 : 1;
      for (const { name, message } of [zero[index], one[index]]) {
        expect(name, message).toBe('DistMismatchError');
        for (const each of uneven ? [] : [length, length + 1])
          expect(message).toContain(`${collective}(float32[${blocks * each}]`);
      }
    }
  });

  if (backend !== 'shm') return;

  test('messages from an allocated array arrive once and whole, though both ends give up', async () => {
    expect(Math.min(...(await job.run(task('giveUpOnMessages'))))).toBeGreaterThanOrEqual(15);
  });

  test('a reader that is stopped while the owner gives up and rewrites its array gets no wrong result', async () => {
    const [owner, reader] = job.ranks;
    for (let round = 0; round < 16; round++) {
      const timesOut = round < 2;
      // An inline run lends the shorter block.
      await job.run(task('scatterForever'), round % 2 ? 2 ** 13 : 2 ** 17, timesOut ? 200 : Infinity);
      await sleep(5);
      await reader.stop();
      const cause = await owner.run(async ({ state }, timesOut) => {
        if (!timesOut) state.group.abort();
        const error = await state.ended;
        state.blocks.fill(-1);
        return error;
      }, timesOut);
      reader.kill('SIGCONT');
      const { code, message } = await reader.run(({ state }) => state.ended);
      expect([cause.code, code], message).toEqual(
        Array(2).fill(timesOut ? 'ERR_DIST_TIMEOUT' : 'ERR_DIST_ABORTED'),
      );
      await job.run(({ state }) => state.group.close());
    }
  });
});

test('on every path, a peer that is stopped spoils no result, and one that is killed is named', async () => {
  const job = await start(4, 'shm', { init: { heartbeatTimeout: Infinity } });
  const [survivors, victim] = [job.ranks.slice(0, 3), job.ranks[3]];
  await job.run(task('sumForever'));
  const ended = job.settle(({ state }) => state.loop());
  for (const signal of ['SIGSTOP', 'SIGCONT', 'SIGSTOP', 'SIGCONT', 'SIGKILL'] as const) {
    await sleep(40);
    victim.kill(signal);
  }
  const died = { value: [{ code: 'ERR_DIST_PEER_DIED', ranks: [3] }] };
  expect((await ended).slice(0, 3)).toMatchObject([died, died, died]);
  await on(survivors, task('sumAfterShrink'));
});
