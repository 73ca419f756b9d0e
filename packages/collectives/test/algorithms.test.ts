import { describe, expect, test } from 'vitest';
import { ALGORITHMS, type Collective, planRequest } from '../src/selection/index.js';
import { type Call, requestsOf, schedulesOf, topologyOf } from './checker/calls.js';
import { check } from './checker/check.js';
import { randomCall, seeded } from './checker/random-calls.js';

/** Each rank has steps or blocks for every other, so a proof takes the square of the ranks. */
const QUADRATIC = /^(allGather|reduceScatter|allToAll) |(allReduce ring|scatterAllGather)$/;

/** Multiplies the number of random calls, for a longer search. */
const EFFORT = Number(process.env.ALLRANKS_TEST_EFFORT ?? 1);

function prove(call: Call, name: string, chunkBytes: number) {
  const requests = requestsOf(call);
  const schedules = schedulesOf(requests, name, chunkBytes);
  try {
    check(requests, schedules);
  } catch (cause) {
    throw new Error(`${cause}, with chunks of ${chunkBytes} bytes in ${JSON.stringify(call)}`, { cause });
  }
  const counts = schedules.flatMap(({ steps }) =>
    steps.map((step) => (step.kind === 'send' ? step.count : 0)),
  );
  const longest = counts.reduce((most, count) => Math.max(most, count), 0);
  if (!call.uneven) expect(longest * requests[0].elementSize).toBeLessThanOrEqual(chunkBytes);
}

for (const collective of Object.keys(ALGORITHMS) as Collective[]) {
  describe.each(ALGORITHMS[collective])(`${collective} %s`, (name) => {
    const mostRanks = name === 'twoRank' ? 2 : 64;

    test(`is correct for 1 to ${mostRanks} ranks`, () => {
      const below = seeded(name.length + 100 * collective.length);
      for (let size = 1; size <= mostRanks; size++) {
        for (let left = EFFORT * (size <= 9 ? 16 : 1); left > 0; left--) {
          const { call, chunkBytes } = randomCall(collective, name, size, below);
          prove(call, name, chunkBytes);
        }
      }
    });

    if (name === 'twoRank') return;
    const sizes = QUADRATIC.test(`${collective} ${name}`) ? [129] : [333, 4096];
    test.each(sizes)('is correct for %i ranks', (size) => {
      const hosts = Array.from({ length: size }, (_, rank) => Math.floor(rank / 7));
      const count = collective === 'allReduce' ? 3 : 1;
      prove({ collective, size, count, root: 5, topology: topologyOf(hosts) }, name, 128 * 1024);
    });
  });
}

describe('what the table chooses', () => {
  test.each(Object.keys(ALGORITHMS) as Collective[])('is the same correct %s on all ranks', (collective) => {
    for (const hosts of [[0], [0, 0], [0, 0, 0], [0, 1, 0, 1, 1], [0, 1, 2, 3, 4, 5, 6, 7, 8]]) {
      for (const crowded of [false, true]) {
        const topology = topologyOf(hosts, { crowded, within: 'shm' });
        const size = hosts.length;
        const requests = requestsOf({ collective, size, count: 37, layouts: ['list', 'flat'], topology });
        const plans = requests.map(planRequest);
        expect(new Set(plans.map(({ algorithm }) => algorithm)).size).toBe(1);
        check(
          requests,
          plans.map(({ schedule }) => schedule),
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
