import { ELEMENT_TYPES } from '@allranks/core';
import { describe, expect, test } from 'vitest';
import { formatSize, parseSize, quantile } from '../src/bench/cell.js';
import { filler, startValue, verify } from '../src/bench/pattern.js';
import { SCALAR_FORMATS } from '../src/bench/scalars.js';

describe.for(ELEMENT_TYPES)("the benchmark's check of %s", (dtype) => {
  test('accepts the right values, and finds one wrong element, a shift and the wrong rank', () => {
    const format = SCALAR_FORMATS[dtype];
    const scalars = new format.Array(40_000);
    const check = (rank, shift) => () =>
      verify(scalars, format, 1, (index) => startValue(rank, index + shift));
    filler(scalars, format, 3)();
    check(3, 0)();
    expect(check(2, 0)).toThrow(/wrong result/);
    expect(check(3, 4096)).toThrow(/wrong result/);
    scalars[39_998] = scalars[39_999];
    expect(check(3, 0)).toThrow(/at index 39998/);
  });
});

test('16-bit floats have their standard bits', () => {
  expect([1, 3, 2 ** -14].map(SCALAR_FORMATS.float16.encode)).toEqual([0x3c00, 0x4200, 0x0400]);
  expect([1, 3, 2 ** -126].map(SCALAR_FORMATS.bfloat16.encode)).toEqual([0x3f80, 0x4040, 0x0080]);
});

test('sizes and quantiles', () => {
  expect(['0', '8B', '4k', '16 MiB', '1.5m', '-1', ''].map(parseSize)).toEqual([
    0,
    8,
    4096,
    1 << 24,
    NaN,
    NaN,
    NaN,
  ]);
  expect([0, 1025, 3 << 20].map(formatSize)).toEqual(['0 B', '1025 B', '3 MiB']);
  expect([0.5, 1].map((share) => quantile([10, 1, 4, 2], share))).toEqual([3, 10]);
});
