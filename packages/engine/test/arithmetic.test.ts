import { createHash } from 'node:crypto';
import { COMBINERS, combineElements, ELEMENT_TYPES } from '@allranks/core';
import { expect, test } from 'vitest';
import { combineInPlace } from '../src/arithmetic.js';

/** Any bits, at an odd address. */
const seeded = (seed: string) =>
  createHash('shake128', { outputLength: 1 + 16 * 67 })
    .update(seed)
    .digest()
    .subarray(1);

function outcome(target: Uint8Array, combine: () => void) {
  try {
    combine();
    return target;
  } catch (error) {
    return error.name;
  }
}

test.each(ELEMENT_TYPES)('combineInPlace gives what combineElements gives for %s', (type) => {
  for (const operation of [...COMBINERS, 'quotient']) {
    const [ours, expected] = [seeded('target'), seeded('target')];
    const operand = operation === 'quotient' ? 3 : seeded('operand');
    expect(
      outcome(ours, () => combineInPlace(type, operation, ours, operand)),
      operation,
    ).toEqual(outcome(expected, () => combineElements(type, operation, expected, expected, operand)));
  }
});

test('combineInPlace refuses wrong arguments', () => {
  const bytes = new Uint8Array(8);
  expect(() => combineInPlace('int32', 'sum', bytes, new Uint8Array(4))).toThrow(RangeError);
  expect(() => combineInPlace('complex128', 'sum', bytes, bytes)).toThrow(RangeError);
  expect(() => combineInPlace('int32', 'quotient', bytes, 0)).toThrow(RangeError);
  expect(() => combineInPlace('int33', 'sum', bytes, bytes)).toThrow(TypeError);
  expect(() => combineInPlace('int32', 'sum', bytes, 1)).toThrow(TypeError);
});
