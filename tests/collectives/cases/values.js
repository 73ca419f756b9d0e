// Inputs that differ by rank and index, and what reducing them must give, worked out without the library.
import assert from 'node:assert/strict';
import { premulSum } from '@allranks/collectives';

export const range = (length) => Array.from({ length }, (_, index) => index);

export function hash(a, b) {
  const mixed = Math.imul(Math.imul(a + 1, 0x85ebca6b) ^ (b + 1), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 0;
}

/** Whole numbers below 2^16, so that their float32 sums are exact. */
export function block(seed, length, offset = 0) {
  const array = new Float32Array(length + 3).subarray(3);
  for (let index = 0; index < length; index++) array[index] = hash(seed, offset + index) >>> 16;
  return array;
}

export function sumOfBlocks(seeds, length, offset = 0) {
  const sum = new Float32Array(length);
  for (const seed of seeds) {
    for (let index = 0; index < length; index++) sum[index] += hash(seed, offset + index) >>> 16;
  }
  return sum;
}

export function concat(blocks) {
  const all = new Float32Array(blocks.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const each of blocks) {
    all.set(each, offset);
    offset += each.length;
  }
  return all;
}

export const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

export function same(actual, expected, what = '') {
  if (bytesOf(actual).equals(bytesOf(expected))) return;
  const index = expected.findIndex((value, at) => value !== actual[at]);
  assert.fail(`${what}: element ${index} of ${actual.length} is ${actual[index]}, not ${expected[index]}`);
}

/** A 16-bit float with this many fraction bits. It writes only normal numbers that it holds exactly, and zero. */
function half(fraction) {
  const bias = 2 ** (14 - fraction) - 1;
  const one = 2 ** fraction;
  return {
    Class: Uint16Array,
    precision: 1 / one,
    read: (bits) =>
      bits & 0x7fff
        ? (bits >> 15 ? -1 : 1) * (1 + (bits % one) / one) * 2 ** (((bits & 0x7fff) >> fraction) - bias)
        : 0,
    write(value) {
      if (value === 0) return 0;
      const exponent = Math.floor(Math.log2(Math.abs(value)));
      return (value < 0 ? 0x8000 : 0) + (exponent + bias - 1 + Math.abs(value) / 2 ** exponent) * one;
    },
  };
}

const integer = (Class, signed) => ({
  Class,
  wrap: (value) => (signed ? BigInt.asIntN : BigInt.asUintN)(8 * Class.BYTES_PER_ELEMENT, value),
  read: BigInt,
  write: Class.BYTES_PER_ELEMENT === 8 ? BigInt : Number,
});
const float = (Class, precision, complex) => ({ Class, precision, complex, read: Number, write: Number });

export const TYPES = {
  int8: integer(Int8Array, true),
  uint8: integer(Uint8Array, false),
  int16: integer(Int16Array, true),
  uint16: integer(Uint16Array, false),
  int32: integer(Int32Array, true),
  uint32: integer(Uint32Array, false),
  int64: integer(BigInt64Array, true),
  uint64: integer(BigUint64Array, false),
  float16: half(10),
  bfloat16: half(7),
  float32: float(Float32Array, 2 ** -23),
  float64: float(Float64Array, 2 ** -52),
  complex64: float(Float32Array, 2 ** -23, true),
  complex128: float(Float64Array, 2 ** -52, true),
};

const add = (a, b) => a + b;
const COMBINE = {
  sum: add,
  avg: add,
  premulSum: add,
  product: (a, b) => a * b,
  // Math.min takes no BigInt.
  min: (a, b) => [a, b][Number(b < a)],
  max: (a, b) => [a, b][Number(b > a)],
  band: (a, b) => a & b,
  bor: (a, b) => a | b,
  bxor: (a, b) => a ^ b,
};
export const OPS = Object.keys(COMBINE);

export function hasMeaning(dtype, op) {
  if (op.startsWith('b')) return 'wrap' in TYPES[dtype];
  return !(TYPES[dtype].complex && op.startsWith('m'));
}

const factorOf = (rank) => (rank % 3) + 1;

/** One element type with one op. Integers use their whole range; floats are small enough to combine exactly. */
export class Reduction {
  constructor(dtype, op) {
    Object.assign(this, { dtype, op, type: TYPES[dtype], width: TYPES[dtype].complex ? 2 : 1 });
  }

  static all = Object.keys(TYPES).flatMap((dtype) =>
    OPS.filter((op) => hasMeaning(dtype, op)).map((op) => new Reduction(dtype, op)),
  );

  options(rank) {
    return { dtype: this.dtype, op: this.op === 'premulSum' ? premulSum(factorOf(rank)) : this.op };
  }

  value(rank, index) {
    const bits = hash(rank, index);
    if (!this.type.wrap) return this.op === 'product' ? [1, -1, 2, -2, 0.5][bits % 5] : (bits % 17) - 8;
    // Even factors would make most products zero.
    return this.type.wrap(
      (BigInt(hash(index, rank)) << 32n) | BigInt(bits >>> 3) | BigInt(this.op === 'product'),
    );
  }

  /** A view at an offset, of `count` elements. */
  input(rank, count) {
    const array = new this.type.Class(this.width * count + 1).subarray(1);
    for (let index = 0; index < array.length; index++)
      array[index] = this.type.write(this.value(rank, index));
    return array;
  }

  #expected(ranks, index) {
    const { op, type } = this;
    if (type.complex && op === 'product') {
      const parts = ranks.map((rank) => [this.value(rank, index & ~1), this.value(rank, index | 1)]);
      return parts.reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c])[index & 1];
    }
    const number = type.wrap ? BigInt : Number;
    const values = ranks.map(
      (rank) => this.value(rank, index) * number(op === 'premulSum' ? factorOf(rank) : 1),
    );
    const total = (type.wrap ?? Number)(values.reduce(COMBINE[op]));
    return op === 'avg' ? total / number(ranks.length) : total;
  }

  /** Checks that an array holds the reduction of these ranks' inputs, from element `first` on. */
  check(array, ranks, what, first = 0) {
    const { op, type } = this;
    for (let index = 0; index < array.length; index++) {
      const [actual, expected] = [type.read(array[index]), this.#expected(ranks, this.width * first + index)];
      const rounded =
        op === 'avg' && !type.wrap && Math.abs(actual - expected) <= Math.abs(expected) * type.precision;
      if (actual !== expected && !rounded) {
        assert.fail(
          `${what}, ${this.dtype} ${op} on ${ranks.length} ranks: element ${index} is ${actual}, not ${expected}`,
        );
      }
    }
  }
}

/** The float32 elements of the default chunk. */
const CHUNK = 32_768;

/** Nothing, fewer than the ranks, primes, and each side of a chunk's end. */
export function lengthsFor(size, full) {
  const small = [0, 1, Math.max(2, size - 1), 13, 1021];
  return full ? [...small, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK + 3] : [...small, CHUNK + 1];
}

/** The table's choice, and then each algorithm that can run on this many ranks. */
export function algorithmsFor(names, size) {
  return [undefined, ...names.filter((name) => name !== 'twoRank' || size <= 2)];
}
