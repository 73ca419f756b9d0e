import { beforeAll, describe, expect, test } from 'vitest';
import { lacksTorch } from '../harness/prerequisites.js';
import { startRanks } from '../harness/ranks.js';
import { CALLS, casesFor } from './cases.js';
import { difference } from './compare.js';
import { torchSupports } from './supported.js';
import { partsOf, RUN_CASES, runOnGloo } from './torch-side.js';

describe.skipIf(lacksTorch()).each([2, 3, 4])('against torch with gloo on %i ranks', (size) => {
  // By case, a list with each rank's result.
  const theirs = new Map();
  const ours = new Map();
  const record = (results, cases, byRank) => {
    for (const [index, each] of cases.entries()) {
      results.set(
        each,
        byRank.map((list) => list[index]),
      );
    }
  };
  const refusalOf = (each) => theirs.get(each).find(({ refusal }) => refusal !== undefined)?.refusal;

  beforeAll(async () => {
    const cases = casesFor(size);
    record(theirs, cases, await runOnGloo('T'.repeat(size), cases));
    const accepted = cases.filter((each) => refusalOf(each) === undefined);
    const job = await startRanks(size);
    try {
      const runs = job.ranks.map((each) => each.run(RUN_CASES, partsOf(accepted, each.rank)));
      record(ours, accepted, await Promise.all(runs));
    } finally {
      await job.close();
    }
  }, 300_000);

  test('torch accepts exactly the listed calls, types and ops', () => {
    const surprises = [...theirs.keys()]
      .filter((each) => torchSupports(each) !== ours.has(each))
      .map((each) => `${each.name}: ${refusalOf(each) ?? 'accepted'}`);
    expect(surprises).toEqual([]);
  });

  test.each(CALLS.filter((call) => torchSupports({ call, dtype: 'float32', op: 'sum' })))(
    '%s gives what torch gives',
    (call) => {
      const cases = [...ours.keys()].filter((each) => each.call === call);
      const differences = cases.flatMap((each) =>
        ours.get(each).flatMap((bytes, rank) => {
          const found = difference(each, bytes, theirs.get(each)[rank].bytes);
          return found ? [`${each.name} on rank ${rank}: ${found}`] : [];
        }),
      );
      expect(cases.length).toBeGreaterThan(0);
      expect(differences).toEqual([]);
    },
  );
});
