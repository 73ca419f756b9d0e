import { inspect } from 'node:util';
import type { TypedArray } from '@allranks/core';
import { PickleError } from './limits.js';
import { narrow } from './scalars.js';

/**
 * A numpy array in an object: a typed array of its elements, with the last dimension changing fastest. On one that is
 * sent, both properties may be left out. On one that has arrived, they are not enumerable.
 *
 * @example
 * ```ts
 * const matrix = Object.assign(new Float32Array(6), { shape: [2, 3] });
 * const [{ shape }] = await world.allGatherObject<NumpyArray<Float32Array>>(matrix);
 * ```
 */
export type NumpyArray<Elements extends TypedArray = TypedArray> = Elements & {
  /** The length of each dimension. The default is one dimension. */
  readonly shape: readonly number[];
  /**
   * numpy's name for the type, such as `'float32'`. `'bool'` lies in a `Uint8Array`, `'float16'` as its bits in a
   * `Uint16Array`, and `'complex64'` and `'complex128'` as pairs of floats.
   */
  readonly dtype?: string;
};

type ArrayClass = (new (buffer: ArrayBuffer) => TypedArray) & { readonly BYTES_PER_ELEMENT: number };

export interface Dtype {
  /** A letter and the bytes of one element. */
  readonly code: string;
  readonly name: string;
  readonly Class: ArrayClass;
}

const dtype = (code: string, name: string, Class: ArrayClass): Dtype => ({ code, name, Class });

/** The first for a class is its default. */
const DTYPES = [
  dtype('i1', 'int8', Int8Array),
  dtype('u1', 'uint8', Uint8Array),
  dtype('i2', 'int16', Int16Array),
  dtype('u2', 'uint16', Uint16Array),
  dtype('i4', 'int32', Int32Array),
  dtype('u4', 'uint32', Uint32Array),
  dtype('i8', 'int64', BigInt64Array),
  dtype('u8', 'uint64', BigUint64Array),
  dtype('f4', 'float32', Float32Array),
  dtype('f8', 'float64', Float64Array),
  dtype('b1', 'bool', Uint8Array),
  dtype('f2', 'float16', Uint16Array),
  dtype('c8', 'complex64', Float32Array),
  dtype('c16', 'complex128', Float64Array),
];

const OTHER_KINDS: Record<string, string> = { O: 'object', U: 'str', S: 'bytes', V: 'void', M: 'datetime64' };
const MOST_DIMENSIONS = 32;

const sizeOf = ({ code }: Dtype) => Number(code.slice(1));

export function dtypeOf(code: string): Dtype {
  const found = DTYPES.find((each) => each.code === code);
  if (found) return found;
  const name = Object.hasOwn(OTHER_KINDS, code[0]) ? OTHER_KINDS[code[0]] : code.slice(0, 20);
  throw new PickleError(`it holds a numpy.ndarray of the dtype ${name}, which no typed array has`);
}

/** Whether it is a shape for so many bytes. numpy also limits the other dimensions of an empty array. */
function fits(shape: unknown, type: Dtype, bytes: number): shape is number[] {
  if (!Array.isArray(shape) || shape.length > MOST_DIMENSIONS) return false;
  if (!Array.from(shape).every((length) => Number.isSafeInteger(length) && length >= 0)) return false;
  const product = shape.reduce((total, length) => total * (length || 1), sizeOf(type));
  return Number.isSafeInteger(product) && (shape.includes(0) ? 0 : product) === bytes;
}

/** How a typed array is written. @throws `TypeError` if its properties do not fit it. */
export function describeArray(array: Partial<NumpyArray> & TypedArray): {
  type: Dtype;
  shape: readonly number[];
} {
  const className = Reflect.get(array, Symbol.toStringTag).replace('Clamped', '');
  const choices = DTYPES.filter(({ Class, name }) =>
    className === 'Float16Array' ? name === 'float16' : Class.name === className,
  );
  const type = choices.find(({ name }) => name === (array.dtype ?? name));
  if (!type) throw new TypeError(`a ${className} cannot have the dtype ${inspect(array.dtype)}`);
  const { shape = [array.byteLength / sizeOf(type)] } = array;
  if (fits(shape, type, array.byteLength)) return { type, shape };
  throw new TypeError(
    `a ${className} of ${array.length} cannot be ${type.name} of the shape ${inspect(shape)}`,
  );
}

/** An array as numpy writes it. */
export interface Stored {
  readonly type: Dtype;
  readonly bigEndian: boolean;
  readonly shape: unknown;
  readonly bytes: Uint8Array;
  /** Whether the first dimension changes fastest. */
  readonly fortran: boolean;
  /** The stored array is the real one with its dimensions in another order: for each real one, its stored place. */
  readonly axes?: unknown;
}

/** Copies elements from the places that the strides give, in order. */
function gatherElements(bytes: Uint8Array, size: number, shape: number[], strides: number[]): Uint8Array {
  const target = new Uint8Array(bytes.length);
  const index = shape.map(() => 0);
  for (let to = 0, from = 0; to < target.length; to += size) {
    for (let byte = 0; byte < size; byte++) target[to + byte] = bytes[from + byte];
    for (let dim = shape.length - 1; dim >= 0; dim--) {
      from += strides[dim];
      if (++index[dim] < shape[dim]) break;
      from -= strides[dim] * shape[dim];
      index[dim] = 0;
    }
  }
  return target;
}

/** Gives an array with a buffer of its own. */
export function restoreArray({ type, bigEndian, shape: stored, bytes, fortran, axes }: Stored): NumpyArray {
  if (!fits(stored, type, bytes.length)) throw new PickleError("an array's shape does not fit its bytes");
  const dims = [...stored.keys()];
  const order = axes ?? dims;
  if (!Array.isArray(order) || order.length !== dims.length || !dims.every((dim) => order.includes(dim))) {
    throw new PickleError("an array's axes do not fit its shape");
  }
  const shape = order.map((dim) => stored[dim]);
  const strideOf = (dim: number) =>
    (fortran ? stored.slice(0, dim) : stored.slice(dim + 1)).reduce(
      (total, each) => total * each,
      sizeOf(type),
    );
  const own =
    fortran || axes ? gatherElements(bytes, sizeOf(type), shape, order.map(strideOf)) : new Uint8Array(bytes);
  const buffer = own.buffer as ArrayBuffer;
  const width = type.Class.BYTES_PER_ELEMENT;
  if (bigEndian && width > 1) Buffer.from(buffer)[`swap${(8 * width) as 16 | 32 | 64}`]();
  const hidden = (value: unknown) => ({ value, writable: true, configurable: true });
  return Object.defineProperties(new type.Class(buffer), {
    shape: hidden(shape),
    dtype: hidden(type.name),
  }) as NumpyArray;
}

function fromFloat16(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? Number.NaN : Infinity);
}

/** Such as a `numpy.float32`. */
export function restoreScalar(stored: Stored): boolean | number | bigint {
  const { name } = stored.type;
  if (name.startsWith('complex'))
    throw new PickleError(`it holds a numpy.${name}, which JavaScript has no type for`);
  const [value] = restoreArray(stored) as unknown as Iterable<number | bigint>;
  if (typeof value === 'bigint') return narrow(value);
  return name === 'bool' ? value !== 0 : name === 'float16' ? fromFloat16(value) : value;
}
