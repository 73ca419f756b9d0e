import { expect, test } from 'vitest';
import { fullModel, lockstepModel } from '../../bench/model/calls.js';
import { fit } from '../../bench/model/fit.js';
import { choices, comparison } from '../../bench/model/report.js';

const machine = { alpha: 7, beta: 3e-4, gamma: 5e-5 };
const { alpha, beta, gamma } = machine;
const KiB = 1024;

test.each([
  ['allReduce', 'recursiveDoubling', 8 * KiB, 3 * (alpha + 8 * KiB * (beta + gamma))],
  ['allReduce', 'ring', 8 * KiB, 14 * alpha + 7 * KiB * (2 * beta + gamma)],
  ['allReduce', 'halvingDoubling', 8 * KiB, 6 * alpha + 7 * KiB * (2 * beta + gamma)],
  ['allReduce', 'ring', 16 * 8 * 240 * KiB, 16 * (14 * alpha + 7 * 240 * KiB * (2 * beta + gamma))],
  ['reduceScatter', 'ring', 8 * KiB, 7 * (alpha + KiB * (beta + gamma))],
  ['barrier', 'dissemination', 0, 3 * alpha],
])(
  '%s by %s of %i bytes on 8 ranks costs what its formula says',
  (collective, algorithm, bytes, expected) => {
    expect(fullModel({ collective, algorithm, bytes, ranks: 8 })(machine) / expected).toBeCloseTo(1, 6);
  },
);

test('ranks that share one core take turns', () => {
  const model = fullModel({ collective: 'allReduce', algorithm: 'ring', bytes: 4 * KiB, ranks: 4 });
  expect(model({ ...machine, cores: 1 })).toBeCloseTo(4 * model(machine));
});

test.each([
  ['allReduce', 'halvingDoubling'],
  ['allReduce', 'bcube'],
  ['allGather', 'bruck'],
  ['reduceScatter', 'recursiveHalving'],
  ['allToAll', 'bruck'],
  ['allToAll', 'pairwise'],
])('one rank stands for all in %s by %s', (collective, algorithm) => {
  for (const bytes of [16 * KiB, 1024 * KiB]) {
    const point = { collective, algorithm, bytes, ranks: 32 };
    expect(Math.abs(lockstepModel(point)(machine) / fullModel(point)(machine) - 1)).toBeLessThan(0.1);
  }
});

const points = ['allReduce ring', 'allReduce recursiveDoubling', 'broadcast chain'].flatMap((call) =>
  [64, 64 * KiB, 1024 * KiB].map((bytes) => {
    const [collective, algorithm] = call.split(' ');
    const point = { collective, algorithm, bytes, ranks: 2 };
    return { ...point, microseconds: fullModel(point)(machine) };
  }),
);

test('a fit finds the machine that gave the times', () => {
  const fitted = fit(points);
  for (const name of ['alpha', 'beta', 'gamma']) expect(fitted[name] / machine[name]).toBeCloseTo(1, 1);
});

test('a fit refuses too few points', () => {
  expect(() => fit(points.slice(0, 2))).toThrow(RangeError);
});

test('the report says how far off the model is, and marks what was not measured', () => {
  const slower = points.map((point) => ({ ...point, microseconds: 2 * point.microseconds }));
  expect(comparison(slower, machine)).toContain('off by a factor of 2.00 in the median');
  expect(choices(machine, [16])).toMatch(/^\*\*Modelled, not measured.*\| allReduce \| 16 \| `\w+` \d/s);
});
