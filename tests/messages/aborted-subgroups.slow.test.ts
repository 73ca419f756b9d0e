// A rank that hears of a failed subgroup which it never opens must not run out of room for such news.
import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';

/** More than a rank keeps records of. */
const SUBGROUPS = 16_500;
const AT_ONCE = 250;

/** Gives how many subgroups this rank has aborted. Only rank 0 uses their object collectives. */
async function abortSubgroups({ world, rank }, count, atOnce) {
  Error.stackTraceLimit = 0; // Stacks would take much of the time.
  let aborted = 0;
  async function makeAndAbort() {
    const pair = await world.newGroup([0, 1], { localSync: true });
    if (!pair) return;
    const object = rank === 0 ? pair.allGatherObject('never answered') : undefined;
    pair.abort('called off');
    aborted++;
    await object?.catch(() => {});
    await pair.close();
  }
  for (let made = 0; made < count; made += atOnce)
    await Promise.all(Array.from({ length: atOnce }, makeAndAbort));
  return aborted;
}

/** Gives how many attempts were aborted. Rank 1 is a member of all, and calls for none. */
async function abortAlone({ world }, count, atOnce) {
  Error.stackTraceLimit = 0; // Stacks would take much of the time.
  let aborted = 0;
  const signal = AbortSignal.abort(new Error('called off'));
  const attempt = () =>
    world.newGroup([0, 1], { localSync: true, signal }).catch((error) => {
      if (error === signal.reason) aborted++;
    });
  for (let made = 0; made < count; made += atOnce) await Promise.all(Array.from({ length: atOnce }, attempt));
  return aborted;
}

async function useWorldAndNewSubgroup({ world, rank }) {
  const [sum] = await world.allReduce(Int32Array.of(10 ** rank));
  const pair = await world.newGroup([0, 1]);
  const names = await pair?.allGatherObject(`rank ${rank}`);
  await pair?.close();
  return { sum, names };
}

const MEMBER = { sum: 111, names: ['rank 0', 'rank 1'] };
const UNHARMED = [MEMBER, MEMBER, { sum: 111 }];

describe.each(['shm', 'unix'])('over %s, the world outlives 16,500 aborted subgroups', (backend) => {
  const jobOf = sharedJob(3, backend);

  test('with a rank that is in none, and a member that never opens them', async () => {
    const job = await jobOf();
    expect(await job.ranks[0].run(abortAlone, SUBGROUPS, AT_ONCE)).toBe(SUBGROUPS);
    expect(await job.run(useWorldAndNewSubgroup)).toEqual(UNHARMED);
  });
});

describe('it also outlives as many that all members made', () => {
  const jobOf = sharedJob(3, 'shm');

  test('with a member that sends no objects', async () => {
    const job = await jobOf();
    expect(await job.run(abortSubgroups, SUBGROUPS, AT_ONCE)).toEqual([SUBGROUPS, SUBGROUPS, 0]);
    expect(await job.run(useWorldAndNewSubgroup)).toEqual(UNHARMED);
  });
});
