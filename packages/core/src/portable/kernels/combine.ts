// The arithmetic of reductions, with the same bits as the engine's: see `Combiner`.
//
// A block of any type is widened to float64, worked on there, and narrowed again. That needs no alignment,
// and keeps each loop to one kind of array, which is what the JIT needs. It is exact: float64 holds every
// 32-bit integer, and has digits enough that rounding twice gives float32's own sum, product and quotient.

import { COMBINERS, type Combiner, ELEMENT_SIZES, ELEMENT_TYPES, type ElementType } from '../../elements.js';
import { checkBytes, checkInteger } from '../arguments.js';
import { fromBfloat16, fromFloat16, toBfloat16, toFloat16 } from './half-floats.js';

const BLOCK = 2048;
const raw = new Uint8Array(8 * BLOCK);
const x = new Float64Array(BLOCK);
const y = new Float64Array(BLOCK);

/** Moves the first `count` numbers between `raw` and float64. */
interface Codec {
  readonly size: number;
  widen(values: Float64Array, count: number): void;
  narrow(count: number): void;
}

type Numbers = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

function nativeCodec(view: Numbers | Float32Array | Float64Array, writeNaN?: (at: number) => void): Codec {
  return {
    size: view.BYTES_PER_ELEMENT,
    widen: (values, count) => values.set(view.subarray(0, count)),
    narrow: (count) => {
      view.set(x.subarray(0, count));
      if (writeNaN) for (let at = 0; at < count; at++) if (Number.isNaN(x[at])) writeNaN(at);
    },
  };
}

const raw16 = new Uint16Array(raw.buffer);
const raw32 = new Uint32Array(raw.buffer);
const raw64 = new BigUint64Array(raw.buffer);

function halfCodec(from: (bits: number) => number, to: (value: number) => number): Codec {
  return {
    size: 2,
    widen: (values, count) => {
      for (let at = 0; at < count; at++) values[at] = from(raw16[at]);
    },
    narrow: (count) => {
      for (let at = 0; at < count; at++) raw16[at] = to(x[at]);
    },
  };
}

const float32 = nativeCodec(new Float32Array(raw.buffer), (at) => {
  raw32[at] = 0x7fc00000;
});
const float64 = nativeCodec(new Float64Array(raw.buffer), (at) => {
  raw64[at] = 0x7ff8000000000000n;
});

const wide: Codec = {
  size: 8,
  widen: (values, count) => new Uint8Array(values.buffer).set(raw.subarray(0, 8 * count)),
  narrow: (count) => raw.set(new Uint8Array(x.buffer, 0, 8 * count)),
};

const CODECS: Record<ElementType, Codec> = {
  int8: nativeCodec(new Int8Array(raw.buffer)),
  uint8: nativeCodec(raw),
  int16: nativeCodec(new Int16Array(raw.buffer)),
  uint16: nativeCodec(raw16),
  int32: nativeCodec(new Int32Array(raw.buffer)),
  uint32: nativeCodec(raw32),
  int64: wide,
  uint64: wide,
  float16: halfCodec(fromFloat16, toFloat16),
  bfloat16: halfCodec(fromBfloat16, toBfloat16),
  float32,
  float64,
  complex64: float32,
  complex128: float64,
};

/** `x` = `x` combined with `y`, for the first `count` numbers. */
type Loop = (count: number) => void;
type Operation = Combiner | 'quotient';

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

const isInteger = (type: ElementType) => type.includes('int');

/** Throws unless the operation has a meaning for the type, and for the number on the right, if there is one. */
export function checkOperation(type: ElementType, operation: Operation, scalar?: number): void {
  const known = ELEMENT_TYPES.includes(type) && (operation === 'quotient' || COMBINERS.includes(operation));
  const orders = operation === 'min' || operation === 'max';
  if (!known || (orders && type.startsWith('complex')) || (operation.startsWith('b') && !isInteger(type))) {
    throw new TypeError(`Cannot combine ${type} with ${operation}`);
  }
  if (operation === 'quotient') checkInteger('divisor', scalar, 1);
  else if (scalar !== undefined && isInteger(type)) checkInteger('factor', scalar, Number.MIN_SAFE_INTEGER);
}

/** 64-bit integers do not fit float64, so their blocks stay as they are, in the memory of `x` and `y`. */
function wideLoop(signed: boolean, operation: Operation, right: Uint8Array | number): Loop {
  const Wide = signed ? BigInt64Array : BigUint64Array;
  const [a, b, operate] = [new Wide(x.buffer), new Wide(y.buffer), WIDE[operation]];
  if (typeof right === 'number') b.fill(BigInt(right));
  return (count) => {
    for (let at = 0; at < count; at++) a[at] = operate(a[at], b[at]);
  };
}

/**
 * Sets each element of `target` to that of `left` combined with that of `right`, with the same bits as the
 * executors give. It is for backends that reduce by themselves. The arrays are equally long and need no
 * alignment, and `target` is the same as an input or disjoint from it.
 *
 * @param right - Elements, or for a `product` one factor for all, which is whole for an integer type. A
 * `quotient` takes one whole divisor from 1 up, and rounds integers toward zero. A number scales both parts
 * of a complex element.
 * @throws `TypeError` if the operation has no meaning for the type, `RangeError` if a length or number is wrong.
 * @example
 * ```ts
 * const sum = new Uint8Array(Float32Array.of(1, 2).buffer);
 * combineElements('float32', 'sum', sum, sum, new Uint8Array(Float32Array.of(3, 4).buffer));
 * combineElements('float32', 'quotient', sum, sum, 2); // 2, 3
 * ```
 */
export function combineElements(
  type: ElementType,
  operation: Combiner | 'quotient',
  target: Uint8Array,
  left: Uint8Array,
  right: Uint8Array | number,
): void {
  const scales = operation === 'quotient' || (operation === 'product' && typeof right === 'number');
  checkOperation(type, operation, scales ? (right as number) : undefined);
  for (const bytes of scales ? [target, left] : [target, left, right]) {
    checkBytes('Each array', bytes);
    if (bytes.length !== target.length || bytes.length % ELEMENT_SIZES[type] !== 0) {
      throw new RangeError(
        `The arrays must hold equally many whole ${type}, but one has ${bytes.length} bytes`,
      );
    }
  }
  const { size, widen, narrow } = CODECS[type];
  let loop = LOOPS[operation === 'product' && isInteger(type) ? 'wrappingProduct' : operation];
  if (CODECS[type] === wide) loop = wideLoop(type === 'int64', operation, right);
  else if (typeof right === 'number') {
    const scalar = isInteger(type) || size === 8 ? right : Math.fround(right);
    y.fill(scalar, 0, left.length / size);
  } else if (operation === 'product') loop = COMPLEX_PRODUCTS[type] ?? loop;

  for (let start = 0; start < left.length; start += size * BLOCK) {
    const end = Math.min(start + size * BLOCK, left.length);
    const count = (end - start) / size;
    raw.set(left.subarray(start, end));
    widen(x, count);
    if (typeof right !== 'number') {
      raw.set(right.subarray(start, end));
      widen(y, count);
    }
    loop(count);
    narrow(count);
    target.set(raw.subarray(0, end - start), start);
  }
}
