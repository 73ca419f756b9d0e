/** Any typed array. `Float16Array` fits too, where the runtime has it. */
export type TypedArray = ArrayBufferView & {
  /** The number of elements. */
  readonly length: number;
  /** The size of one element in bytes. */
  readonly BYTES_PER_ELEMENT: number;
};

/** The element types. A type's position here is its number in the engine and on the wire. */
export const ELEMENT_TYPES = [
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'uint64',
  'float16',
  'bfloat16',
  'float32',
  'float64',
  'complex64',
  'complex128',
] as const;

/** How the bytes of an array are read. */
export type ElementType = (typeof ELEMENT_TYPES)[number];

/** The size in bytes of one element of each type. */
export const ELEMENT_SIZES: Readonly<Record<ElementType, number>> = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float16: 2,
  bfloat16: 2,
  float32: 4,
  float64: 8,
  complex64: 8,
  complex128: 16,
};

/** The ways to combine two elements. A combiner's position here is its number in the engine. */
export const COMBINERS = ['sum', 'product', 'min', 'max', 'band', 'bor', 'bxor'] as const;

/**
 * How two elements become one. Every combiner is commutative down to the last bit: integers wrap, a NaN
 * result is the type's positive quiet NaN with no payload, `min` and `max` give NaN if either side is one
 * and put -0 below +0, and 16-bit floats are computed in float32 and rounded to nearest even.
 */
export type Combiner = (typeof COMBINERS)[number];
