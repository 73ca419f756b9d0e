import type { ElementType, TypedArray } from '@allranks/core';

/** A typed array as the benchmark uses it. A scalar is one of its entries: half of a complex element. */
export interface Scalars extends TypedArray {
  [index: number]: number | bigint;
  subarray(start?: number, end?: number): Scalars;
}

/** How numbers are kept in arrays of one element type. */
export interface ScalarFormat {
  readonly Array: { new (length: number): Scalars; readonly BYTES_PER_ELEMENT: number };
  /** Whether a call must name the type, because the array does not show it. */
  readonly needsDtype: boolean;
  /** The largest relative error of one addition. */
  readonly roundoff: number;
  /** Floats only need to take positive normal values that the type holds exactly. */
  encode(value: number): number | bigint;
  decode(scalar: number | bigint): number;
}

const plain = { needsDtype: false, encode: (value: number) => value, decode: Number };
const whole = { ...plain, roundoff: 0 };
const float32 = { ...plain, Array: Float32Array, roundoff: 2 ** -24 };
const float64 = { ...float32, Array: Float64Array, roundoff: 2 ** -53 };

function sixteenBit(fractionBits: number, bias: number): ScalarFormat {
  const one = 1 << fractionBits;
  return {
    Array: Uint16Array,
    needsDtype: true,
    roundoff: 0.5 / one,
    encode(value) {
      const exponent = Math.floor(Math.log2(value) + 1e-9);
      return (exponent + bias) * one + Math.round((value / 2 ** exponent - 1) * one);
    },
    // A set sign bit reads as a huge exponent, which fails a check just as well.
    decode: (scalar) => (1 + (Number(scalar) % one) / one) * 2 ** ((Number(scalar) >> fractionBits) - bias),
  };
}

/** The format of each element type. */
export const SCALAR_FORMATS: Readonly<Record<ElementType, ScalarFormat>> = {
  int8: { ...whole, Array: Int8Array },
  uint8: { ...whole, Array: Uint8Array },
  int16: { ...whole, Array: Int16Array },
  uint16: { ...whole, Array: Uint16Array },
  int32: { ...whole, Array: Int32Array },
  uint32: { ...whole, Array: Uint32Array },
  int64: { ...whole, Array: BigInt64Array, encode: BigInt },
  uint64: { ...whole, Array: BigUint64Array, encode: BigInt },
  float16: sixteenBit(10, 15),
  bfloat16: sixteenBit(7, 127),
  float32,
  float64,
  complex64: { ...float32, needsDtype: true },
  complex128: { ...float64, needsDtype: true },
};
