import { ELEMENT_SIZES, ELEMENT_TYPES, type ElementType, type TypedArray } from '@allranks/core';
import { show, wrongType } from './arguments.js';

// A type is its position in ELEMENT_TYPES.
const TYPE = Object.fromEntries(ELEMENT_TYPES.map((name, type) => [name, type])) as Record<
  ElementType,
  number
>;
const { int8, uint8, int16, uint16, int32, uint32, int64, uint64 } = TYPE;
const { float16, bfloat16, float32, float64, complex64, complex128 } = TYPE;

const prototype = Object.getPrototypeOf(Uint8Array.prototype);
// Unlike `instanceof`, this sees through subclasses and other realms, and a lookalike cannot fool it.
const classOf = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)!.get!;

/** The built-in class of a typed array. Any other value has none. */
export const classNameOf = (value: unknown): string | undefined => classOf.call(value);

/** The built-in class that a view has or extends. */
export const viewClassOf = (view: ArrayBufferView): string =>
  Buffer.isBuffer(view) ? 'Buffer' : (classNameOf(view) ?? 'DataView');

export const isInteger = (type: number): boolean => type < float16;
export const isComplex = (type: number): boolean => type >= complex64;
export const sizeOf = (type: number): number => ELEMENT_SIZES[ELEMENT_TYPES[type]];

function ownType(array: unknown): number {
  switch (classOf.call(array)) {
    case 'Float32Array':
      return float32;
    case 'Float64Array':
      return float64;
    case 'Uint8Array':
    case 'Uint8ClampedArray':
      return uint8;
    case 'Int32Array':
      return int32;
    case 'Uint16Array':
      return uint16;
    case 'Uint32Array':
      return uint32;
    case 'Int8Array':
      return int8;
    case 'Int16Array':
      return int16;
    case 'BigInt64Array':
      return int64;
    case 'BigUint64Array':
      return uint64;
    case 'Float16Array':
      return float16;
    default:
      return -1;
  }
}

/**
 * Whether an array is empty or detached. Its length does not tell: in Node.js 20 and 22, optimised code that has seen a
 * resizable buffer goes on reading the length that a detached array had.
 */
export const isEmpty = (array: TypedArray): boolean => (array as Uint8Array)[0] === undefined;

export function checkAttached(where: string, name: string, array: TypedArray): void {
  try {
    prototype.keys.call(array);
  } catch {
    throw new TypeError(`${where}: ${name} has no memory: its buffer was transferred, detached or shrunk`);
  }
}

function reinterpret(where: string, name: string, array: TypedArray, own: number, dtype: unknown): number {
  const type = ELEMENT_TYPES.indexOf(dtype as ElementType);
  if (type < 0) throw wrongType(where, 'dtype', `one of ${ELEMENT_TYPES.join(', ')}`, dtype);
  const fits =
    type === own ||
    (own === uint16 && (type === float16 || type === bfloat16)) ||
    (own === float32 && type === complex64) ||
    (own === float64 && type === complex128);
  if (!fits) {
    throw new TypeError(
      `${where}: ${name} is a ${classOf.call(array)}, which cannot be read as ${show(dtype)}. ` +
        'A Uint16Array can be float16 or bfloat16, a Float32Array complex64, and a Float64Array complex128',
    );
  }
  if (isComplex(type) && array.length % 2 !== 0) {
    throw new RangeError(
      `${where}: ${name} holds ${dtype}, so its length must be even, but is ${array.length}`,
    );
  }
  return type;
}

/** Checks an array, and gives the type that it is read as. */
export function typeOf(where: string, name: string, array: TypedArray, dtype?: ElementType): number {
  const own = ownType(array);
  if (own < 0) throw wrongType(where, name, 'a typed array', array);
  if (isEmpty(array)) checkAttached(where, name, array);
  return dtype === undefined ? own : reinterpret(where, name, array, own, dtype);
}

/** The elements of an array that has passed {@link typeOf}. */
export function countOf(array: TypedArray, type: number): number {
  return type >= complex64 ? array.length / 2 : array.length;
}

/** Checks a further array of a call against the type of the first, and gives its elements. */
export function countAs(
  where: string,
  name: string,
  array: TypedArray,
  type: number,
  dtype?: ElementType,
): number {
  const found = typeOf(where, name, array, dtype);
  if (found === type) return countOf(array, type);
  throw new TypeError(
    `${where}: all arrays must have one element type, but got ${ELEMENT_TYPES[type]} and, in ${name}, ${ELEMENT_TYPES[found]}`,
  );
}

export function isList(value: unknown): value is readonly TypedArray[] {
  return Array.isArray(value);
}

/** Hashes and files take under 2 GiB at a time, and in Node.js 20 an array may have more bytes than a view can. */
const PIECE_BYTES = 2 ** 28;

/** A view of some of an array's bytes. */
export const bytesAt = (array: TypedArray, start: number, length: number): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset + start, length);

/** Views that cover an array. */
export function* piecesOf(array: TypedArray): Generator<Uint8Array> {
  const { byteLength } = array;
  for (let start = 0; start < byteLength; start += PIECE_BYTES) {
    yield bytesAt(array, start, Math.min(PIECE_BYTES, byteLength - start));
  }
}
