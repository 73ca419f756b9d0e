import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { CALLS, caseOf, casesFor, FLOATS } from '../differential/cases.js';
import { torchSupports } from '../differential/supported.js';
import { runOnGloo } from '../differential/torch-side.js';

/** Zeros of both signs, infinities, NaNs and ones: where Gloo's min and max depend on the order. */
function specialValues(seed, dtype, count) {
  const { exponent, bytes: width } = FLOATS[dtype];
  const infinity = (2 ** exponent - 1) << (15 - exponent);
  const tops = [0, infinity, infinity | 1, (2 ** (exponent - 1) - 1) << (15 - exponent)];
  const bytes = Buffer.alloc(count * width);
  for (const [at, pick] of createHash('shake128', { outputLength: count }).update(seed).digest().entries()) {
    bytes.writeUInt16LE(tops[pick & 3] | ((pick & 4) << 13), (at + 1) * width - 2);
  }
  return bytes;
}

/** Empty and tiny blocks, where segments are skipped, and those with more than two segments for each rank. */
export function edgeCases(size) {
  const cases = [];
  const add = (call, dtype, op, n, fill) => {
    if (torchSupports({ call, dtype, op }))
      cases.push(caseOf(size, { call, dtype, op, n, root: cases.length % size }, fill));
  };
  for (const call of CALLS.filter((each) => each !== 'allReduce list')) {
    const op = /reduce/i.test(call) ? 'sum' : undefined;
    for (const n of [0, 1, 3]) add(call, n === 1 ? 'uint8' : 'float32', op, n);
  }
  for (const dtype of Object.keys(FLOATS)) {
    for (const op of ['min', 'max']) add('allReduce flat', dtype, op, 257, specialValues);
  }
  for (const call of ['allReduce flat', 'reduce flat']) add(call, 'float64', 'avg', size * 2 ** 18 + 11);
  return cases;
}

/** An average of a list is the one thing that torch computes otherwise, on purpose: see compare.ts. */
export const allCases = (size) => [
  ...casesFor(size).filter(
    (each) => torchSupports(each) && !(each.call === 'allReduce list' && each.op === 'avg'),
  ),
  ...edgeCases(size),
];

/** Gives a function that runs the cases in a mixed job, and compares each rank's bytes with those of torch alone. */
export async function againstTorchAlone(size, cases) {
  const expected = await runOnGloo('T'.repeat(size), cases);
  expect(expected.flat().filter(({ refusal }) => refusal)).toEqual([]);
  return async (layout, options) => {
    const found = await runOnGloo(layout, cases, options);
    const differences = found.flatMap((results, rank) =>
      results.flatMap(({ bytes, refusal }, at) =>
        bytes?.equals(expected[rank][at].bytes) ? [] : `${cases[at].name} on rank ${rank} ${refusal ?? ''}`,
      ),
    );
    expect(found.flat()).toHaveLength(size * cases.length);
    expect(differences).toEqual([]);
  };
}
