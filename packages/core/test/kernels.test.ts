import { expect, test } from 'vitest';
import { combineElements } from '../src/portable/kernels/combine.js';
import { fromFloat16, toFloat16 } from '../src/portable/kernels/half-floats.js';

const bytes = (array) => new Uint8Array(array.buffer);

function result(type, operation, left, right) {
  combineElements(
    type,
    operation,
    bytes(left),
    bytes(left),
    typeof right === 'number' ? right : bytes(right),
  );
  return [...left];
}

test.each([
  ['int8', 'sum', Int8Array, [127, -128], [1, -1], [-128, 127]],
  ['uint32', 'product', Uint32Array, [0xffffffff], [0xfffffffd], [3]],
  ['uint32', 'max', Uint32Array, [2 ** 31], [1], [2 ** 31]],
  ['uint32', 'bxor', Uint32Array, [0xf0000001], [3], [0xf0000002]],
  ['uint64', 'min', BigUint64Array, [2n ** 63n], [5n], [5n]],
  ['int64', 'sum', BigInt64Array, [2n ** 63n - 1n], [1n], [-(2n ** 63n)]],
  ['int32', 'quotient', Int32Array, [-7, 7], 2, [-3, 3]],
  ['int64', 'quotient', BigInt64Array, [-7n], 2, [-3n]],
  ['int16', 'product', Int16Array, [3], 2 ** 52 + 5, [15]],
  ['float64', 'min', Float64Array, [0, -0, 1], [-0, 0, NaN], [-0, -0, NaN]],
  ['float32', 'max', Float32Array, [0, -0, NaN], [-0, 0, 1], [0, 0, NaN]],
  ['complex128', 'product', Float64Array, [1, 2], [3, 4], [-5, 10]],
  // (1 + 2^-12)^2 loses its last bit when it is rounded, and a fused product would keep it.
  ['complex64', 'product', Float32Array, [1 + 2 ** -12, 1], [1 + 2 ** -12, 1], [2 ** -11, 2 + 2 ** -11]],
  ['complex64', 'product', Float32Array, [1, 2], 3, [3, 6]],
  // Ties go to even, and the largest finite value plus half a step is infinite.
  [
    'float16',
    'sum',
    Uint16Array,
    [0x6800, 0x6801, 0x7bff],
    [0x3c00, 0x3c00, 0x4c00],
    [0x6800, 0x6802, 0x7c00],
  ],
  ['bfloat16', 'sum', Uint16Array, [0x4380, 0x4381], [0x3f80, 0x3f80], [0x4380, 0x4382]],
  ['float16', 'max', Uint16Array, [0xfe01], [0], [0x7e00]],
  ['bfloat16', 'sum', Uint16Array, [0x7f80], [0xff80], [0x7fc0]],
  ['float32', 'sum', Uint32Array, [0xffc00123, 1], [0, 1], [0x7fc00000, 2]],
  ['float64', 'min', BigUint64Array, [0xfff0000000000001n], [0n], [0x7ff8000000000000n]],
])('%s %s', (type, operation, Type, left, right, expected) => {
  const operand = typeof right === 'number' ? right : Type.from(right);
  expect(result(type, operation, Type.from(left), operand)).toEqual(expected);
});

test('float16 reads every finite value by its definition, and rounds every midpoint to even', () => {
  const value = (bits) => (bits < 1024 ? bits : (1024 + (bits & 1023)) * 2 ** ((bits >> 10) - 1)) / 2 ** 24;
  const wrong = [];
  for (let bits = 0; bits < 0x7c00; bits++) {
    const middle = (value(bits) + value(bits + 1)) / 2;
    const actual = [value(bits), middle * (1 - 2 ** -20), middle, -middle * (1 + 2 ** -20)].map(toFloat16);
    const expected = [bits, bits, bits + (bits & 1), 0x8000 + bits + 1];
    if (fromFloat16(bits) !== value(bits) || actual.join() !== expected.join()) wrong.push(bits);
  }
  expect(wrong).toEqual([]);
});

test.each([
  ['float64', Float64Array, Number],
  ['int64', BigInt64Array, BigInt],
])('%s works across blocks at an odd address', (type, Type, cast) => {
  const make = (factor) => bytes(new Type(5000).map((_, at) => cast(factor * at)));
  const target = new Uint8Array(40_001).subarray(1);
  combineElements(type, 'sum', target, make(2), make(3));
  expect(Buffer.compare(target, make(5))).toBe(0);
});

test.each([
  ['float8', 'sum', 8, new Uint8Array(8), TypeError],
  ['float32', 'band', 8, new Uint8Array(8), TypeError],
  ['int32', 'mean', 8, new Uint8Array(8), TypeError],
  ['int32', 'sum', 8, 1, TypeError],
  ['int32', 'sum', 8, new Int32Array(8), TypeError],
  ['int32', 'quotient', 8, new Uint8Array(8), TypeError],
  ['int32', 'sum', 8, new Uint8Array(4), RangeError],
  ['int32', 'sum', 6, new Uint8Array(6), RangeError],
  ['int64', 'product', 8, 0.5, RangeError],
  ['int64', 'quotient', 8, 0, RangeError],
])('refuses %s %s of %i bytes with %o, and writes nothing', (type, operation, length, right, error) => {
  const target = new Uint8Array(length).fill(7);
  expect(() => combineElements(type, operation, target, new Uint8Array(length), right)).toThrow(error);
  expect(target).toEqual(new Uint8Array(length).fill(7));
});
