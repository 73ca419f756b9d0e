// The memory in which elements are combined, a block at a time, and the loops over it.
//
// Copying a block in and out needs no alignment, and lets each loop work on constant arrays of one kind, which is
// what the JIT needs. The commonest operations work on the elements as they are. For the rest, a block is widened to
// float64 and narrowed again. That is exact: float64 holds every 32-bit integer, and has digits enough that rounding
// twice gives float32's own sum, product and quotient.

import type { Combiner, ElementType } from '../../elements.js';
import { fromBfloat16, fromFloat16, toBfloat16, toFloat16 } from './half-floats.js';

export type Operation = Combiner | 'quotient';

const BLOCK = 2048;
const x = new Float64Array(BLOCK);
const y = new Float64Array(BLOCK);
/** Elements before they are widened into `x` and `y`, and after `x` is narrowed. */
const raw = new Uint8Array(4 * BLOCK);

const xBytes = new Uint8Array(x.buffer);
const yBytes = new Uint8Array(y.buffer);
const xSingles = new Float32Array(x.buffer);
const ySingles = new Float32Array(y.buffer);
const xWords = new Int32Array(x.buffer);
const yWords = new Int32Array(y.buffer);
const xLongs = new BigInt64Array(x.buffer);
const yLongs = new BigInt64Array(y.buffer);
const xUnsigned = new BigUint64Array(x.buffer);
const yUnsigned = new BigUint64Array(y.buffer);
const rawHalves = new Uint16Array(raw.buffer);
const rawWords = new Int32Array(raw.buffer);

const SINGLE_NAN = 0x7fc00000;
const DOUBLE_NAN = 0x7ff8000000000000n;

/** Works on the first `count` numbers of the block. */
export type Loop = (count: number) => void;

/** Moves numbers between arrays and the block. */
export interface Codec {
  /** The bytes of one number, and of a block of them. */
  readonly size: number;
  readonly blockSize: number;
  loadLeft(bytes: Uint8Array): void;
  loadRight(bytes: Uint8Array): void;
  fillRight(scalar: number, count: number): void;
  /** Gives the memory that now begins with the results. */
  results(count: number): Uint8Array;
}

function unchanged(size: number, fillRight: Codec['fillRight'], finish?: Loop): Codec {
  return {
    size,
    blockSize: xBytes.length,
    loadLeft: (bytes) => xBytes.set(bytes),
    loadRight: (bytes) => yBytes.set(bytes),
    fillRight,
    results(count) {
      finish?.(count);
      return xBytes;
    },
  };
}

const fillDoubles: Codec['fillRight'] = (scalar, count) => y.fill(scalar, 0, count);

function widened(size: number, widen: (values: Float64Array, count: number) => void, narrow: Loop): Codec {
  const load = (values: Float64Array) => (bytes: Uint8Array) => {
    raw.set(bytes);
    widen(values, bytes.length / size);
  };
  return {
    size,
    blockSize: size * BLOCK,
    loadLeft: load(x),
    loadRight: load(y),
    fillRight: fillDoubles,
    results(count) {
      narrow(count);
      return raw;
    },
  };
}

type Numbers = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array;

function converted(view: Numbers, finish?: Loop): Codec {
  return widened(
    view.BYTES_PER_ELEMENT,
    (values, count) => values.set(view.subarray(0, count)),
    (count) => {
      view.set(x.subarray(0, count));
      finish?.(count);
    },
  );
}

const float16 = widened(
  2,
  (values, count) => {
    for (let at = 0; at < count; at++) values[at] = fromFloat16(rawHalves[at]);
  },
  (count) => {
    for (let at = 0; at < count; at++) rawHalves[at] = toFloat16(x[at]);
  },
);
const bfloat16 = widened(
  2,
  (values, count) => {
    for (let at = 0; at < count; at++) values[at] = fromBfloat16(rawHalves[at]);
  },
  (count) => {
    for (let at = 0; at < count; at++) rawHalves[at] = toBfloat16(x[at]);
  },
);
const float32 = converted(new Float32Array(raw.buffer), (count) => {
  for (let at = 0; at < count; at++) if (Number.isNaN(x[at])) rawWords[at] = SINGLE_NAN;
});
const float64 = unchanged(8, fillDoubles, (count) => {
  for (let at = 0; at < count; at++) if (Number.isNaN(x[at])) xLongs[at] = DOUBLE_NAN;
});
const longs = unchanged(8, (scalar, count) => yLongs.fill(BigInt(scalar), 0, count));
/** For loops that make their NaN canonical themselves, and for words, which take no scalar. */
const singles = unchanged(4, (scalar, count) => ySingles.fill(scalar, 0, count));

const CODECS: Record<ElementType, Codec> = {
  int8: converted(new Int8Array(raw.buffer)),
  uint8: converted(raw),
  int16: converted(new Int16Array(raw.buffer)),
  uint16: converted(rawHalves),
  int32: converted(rawWords),
  uint32: converted(new Uint32Array(raw.buffer)),
  int64: longs,
  uint64: longs,
  float16,
  bfloat16,
  float32,
  float64,
  complex64: float32,
  complex128: float64,
};

/** `x` = `x` combined with `y`. */
const LOOPS: Record<Operation | 'wrappingProduct', Loop> = {
  sum(count) {
    for (let at = 0; at < count; at++) x[at] += y[at];
  },
  product(count) {
    for (let at = 0; at < count; at++) x[at] *= y[at];
  },
  wrappingProduct(count) {
    for (let at = 0; at < count; at++) x[at] = Math.imul(x[at], y[at]);
  },
  // Narrowing to an integer rounds toward zero.
  quotient(count) {
    for (let at = 0; at < count; at++) x[at] /= y[at];
  },
  min(count) {
    for (let at = 0; at < count; at++) x[at] = Math.min(x[at], y[at]);
  },
  max(count) {
    for (let at = 0; at < count; at++) x[at] = Math.max(x[at], y[at]);
  },
  band(count) {
    for (let at = 0; at < count; at++) x[at] &= y[at];
  },
  bor(count) {
    for (let at = 0; at < count; at++) x[at] |= y[at];
  },
  bxor(count) {
    for (let at = 0; at < count; at++) x[at] ^= y[at];
  },
};

function complexProduct(round: (value: number) => number): Loop {
  return (count) => {
    for (let at = 0; at < count; at += 2) {
      const real = round(x[at] * y[at]) - round(x[at + 1] * y[at + 1]);
      x[at + 1] = round(x[at] * y[at + 1]) + round(x[at + 1] * y[at]);
      x[at] = real;
    }
  };
}

const COMPLEX_PRODUCTS: Partial<Record<ElementType, Loop>> = {
  complex64: complexProduct(Math.fround),
  complex128: complexProduct((value) => value),
};

const WIDE: Record<Operation, (a: bigint, b: bigint) => bigint> = {
  sum: (a, b) => a + b,
  product: (a, b) => a * b,
  quotient: (a, b) => a / b,
  // biome-ignore-start lint/complexity/useMathMinMax: Math takes no bigint
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  // biome-ignore-end lint/complexity/useMathMinMax: see above
  band: (a, b) => a & b,
  bor: (a, b) => a | b,
  bxor: (a, b) => a ^ b,
};

function longLoop(signed: boolean, operation: Operation): Loop {
  if (operation === 'sum') return sumLongs;
  const [a, b, operate] = [signed ? xLongs : xUnsigned, signed ? yLongs : yUnsigned, WIDE[operation]];
  return (count) => {
    for (let at = 0; at < count; at++) a[at] = operate(a[at], b[at]);
  };
}

function sumLongs(count: number): void {
  for (let at = 0; at < count; at++) xLongs[at] = BigInt.asIntN(64, xLongs[at] + yLongs[at]);
}

function sumWords(count: number): void {
  for (let at = 0; at < count; at++) xWords[at] += yWords[at];
}

function setSingle(at: number, value: number): void {
  if (Number.isNaN(value)) xWords[at] = SINGLE_NAN;
  else xSingles[at] = value;
}

const SINGLE_LOOPS: Partial<Record<Operation, Loop>> = {
  // Four at a time, also past `count`: a block has room for that.
  sum(count) {
    for (let at = 0; at < count; at += 4) {
      const first = xSingles[at] + ySingles[at];
      const second = xSingles[at + 1] + ySingles[at + 1];
      const third = xSingles[at + 2] + ySingles[at + 2];
      const fourth = xSingles[at + 3] + ySingles[at + 3];
      setSingle(at, first);
      setSingle(at + 1, second);
      setSingle(at + 2, third);
      setSingle(at + 3, fourth);
    }
  },
  product(count) {
    for (let at = 0; at < count; at++) setSingle(at, xSingles[at] * ySingles[at]);
  },
  quotient(count) {
    for (let at = 0; at < count; at++) setSingle(at, xSingles[at] / ySingles[at]);
  },
  min(count) {
    for (let at = 0; at < count; at++) setSingle(at, Math.min(xSingles[at], ySingles[at]));
  },
  max(count) {
    for (let at = 0; at < count; at++) setSingle(at, Math.max(xSingles[at], ySingles[at]));
  },
};

export const isInteger = (type: ElementType) => type.includes('int');

/** @param scales - Whether the right side is one number. */
export function blockMethod(type: ElementType, operation: Operation, scales: boolean): [Codec, Loop] {
  const codec = CODECS[type];
  const complex = operation === 'product' && !scales && COMPLEX_PRODUCTS[type];
  const single = codec === float32 && SINGLE_LOOPS[operation];
  if (complex) return [codec, complex];
  if (single) return [singles, single];
  if (codec === longs) return [codec, longLoop(type === 'int64', operation)];
  if (operation === 'sum' && type.endsWith('int32')) return [singles, sumWords];
  return [codec, LOOPS[operation === 'product' && isInteger(type) ? 'wrappingProduct' : operation]];
}
