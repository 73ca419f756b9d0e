import { describe, expect, test } from 'vitest';
import type { Collective } from '../src/schedule/request.js';
import { fitTo } from '../src/selection/build-schedule.js';
import { ALGORITHMS, planRequest } from '../src/selection/index.js';
import { requestsOf, schedulesOf, topologyOf } from './checker/calls.js';
import { check } from './checker/check.js';
import { EVERY_ALGORITHM, prove } from './checker/prove.js';
import { randomCall, seeded } from './checker/random-calls.js';
import { lengthIn } from './checker/steps.js';

/** Multiplies the number of random calls, for a longer search. */
const EFFORT = Number(process.env.ALLRANKS_TEST_EFFORT ?? 1);

const SIZES = Array.from({ length: 64 }, (_, index) => index + 1).filter(
  (size) => EFFORT > 1 || size <= 33 || [47, 63, 64].includes(size),
);

test.each(EVERY_ALGORITHM)('%s %s is correct for groups of up to 64 ranks', (collective, name) => {
  const below = seeded(name.length + 100 * collective.length);
  for (const size of name === 'twoRank' ? [1, 2] : SIZES) {
    for (let left = EFFORT * (size <= 9 ? 16 : 1); left > 0; left--) {
      const { call, chunkBytes } = randomCall(collective, name, size, below);
      prove(call, name, chunkBytes);
    }
  }
});

describe('what the table chooses', () => {
  test.each(Object.keys(ALGORITHMS) as Collective[])('is the same correct %s on all ranks', (collective) => {
    for (const hosts of [[0], [0, 0], [0, 0, 0], [0, 1, 0, 1, 1], [0, 1, 2, 3, 4, 5, 6, 7, 8]]) {
      for (const crowded of [false, true]) {
        const topology = topologyOf(hosts, { crowded, within: 'host' });
        const size = hosts.length;
        const requests = requestsOf({ collective, size, count: 37, layouts: ['list', 'flat'], topology });
        const plans = requests.map(planRequest);
        expect(new Set(plans.map(({ algorithm }) => algorithm)).size).toBe(1);
        check(
          requests,
          plans.map(({ schedule }, rank) => fitTo(requests[rank], schedule)),
        );
      }
    }
  });
});

test.each(ALGORITHMS.allReduce)('a coalesced allReduce by %s is correct where scratch is reused', (name) => {
  const below = seeded(1);
  const counts = Array.from({ length: 300 }, () => (below(10) === 0 ? below(200) : below(5)));
  for (const size of name === 'twoRank' ? [2] : [3, 4]) {
    prove({ collective: 'allReduce', size, count: 0, counts, coalesced: true, scale: 'average' }, name, 64);
  }
});

test.each([1, 2, 3, 16, 17])('paced with chunks of %i shows a wrong split as a wrong length', (chunk) => {
  /** The lengths of the messages that carry a block, by pass and place in the pass. */
  const messagesOf = (count: number) => {
    const call = { collective: 'allToAll', size: 2, count: 0, uneven: true } as const;
    const requests = requestsOf({ ...call, counts: [0, count, 40, 0] });
    const [schedule] = schedulesOf(requests, 'paced', 4 * chunk);
    const sends = schedule.steps.filter(({ kind }) => kind === 'send');
    return Array.from({ length: schedule.passes }, (_, pass) =>
      sends.flatMap((step, place) => {
        const length = lengthIn(schedule, step, pass);
        return pass === 0 || length > 0 ? [{ slot: `${pass}.${place}`, length }] : [];
      }),
    ).flat();
  };
  const all = Array.from({ length: 4 * chunk + 8 }, (_, count) => messagesOf(count));
  for (const [count, longer] of all.entries()) {
    for (const shorter of all.slice(0, count)) {
      const first = shorter.findIndex(({ length }, index) => length !== longer[index]?.length);
      expect(first).toBeGreaterThanOrEqual(0);
      expect(shorter[first].slot).toBe(longer[first].slot);
    }
  }
});
