// A user's indices of rows, and the 64-bit form in which they are sorted and sent.
import type { TypedArray } from '@allranks/core';
import { wrongType } from '../call/arguments.js';
import { classNameOf, typeOf, viewClassOf } from '../call/arrays.js';
import { viewOf } from './serialization.js';

const WORD = 2 ** 32;

/** The largest index that each class holds. */
const LARGEST: Readonly<Record<string, bigint>> = {
  Int8Array: 2n ** 7n - 1n,
  Uint8Array: 2n ** 8n - 1n,
  Int16Array: 2n ** 15n - 1n,
  Uint16Array: 2n ** 16n - 1n,
  Int32Array: 2n ** 31n - 1n,
  Uint32Array: 2n ** 32n - 1n,
  Float64Array: 2n ** 53n - 1n,
  BigInt64Array: 2n ** 63n - 1n,
  BigUint64Array: 2n ** 64n - 1n,
};

/** The last of some sorted indices, or -1. */
export const lastOf = (words: Uint32Array): bigint =>
  words.length === 0 ? -1n : (BigInt(words.at(-1)!) << 32n) | BigInt(words.at(-2)!);

/** Checks the indices, and gives a copy as pairs of words. */
export function toWords(where: string, indices: TypedArray): Uint32Array {
  typeOf(where, 'indices', indices);
  const name = classNameOf(indices)!;
  if (!LARGEST[name])
    throw wrongType(where, 'indices', 'a typed array of integers, or a Float64Array', indices);
  const numbers = indices as Float64Array;
  const refuse = (at: number) =>
    new RangeError(
      `${where}: each index must be a whole number from 0 up, but indices[${at}] is ${numbers[at]}`,
    );
  const words = new Uint32Array(2 * indices.length);
  if (name.startsWith('Big')) {
    words.set(new Uint32Array(indices.buffer, indices.byteOffset, words.length));
    for (let at = 0; name === 'BigInt64Array' && at < indices.length; at++) {
      if (words[2 * at + 1] >= WORD / 2) throw refuse(at);
    }
    return words;
  }
  for (let at = 0; at < indices.length; at++) {
    const index = numbers[at];
    if (!Number.isSafeInteger(index) || index < 0) throw refuse(at);
    words[2 * at] = index;
    words[2 * at + 1] = index / WORD;
  }
  return words;
}

/** Gives sorted indices in the class of `like`. */
export function fromWords<T extends TypedArray>(where: string, words: Uint32Array, like: T): T {
  const name = classNameOf(like)!;
  if (lastOf(words) > LARGEST[name]) {
    throw new RangeError(
      `${where}: another rank has the index ${lastOf(words)}, which this rank's ${name} of indices cannot hold`,
    );
  }
  if (name.startsWith('Big')) return viewOf(name, words.buffer);
  const buffer = new ArrayBuffer((words.length / 2) * like.BYTES_PER_ELEMENT);
  const indices = viewOf<T & Float64Array>(viewClassOf(like), buffer);
  for (let at = 0; at < indices.length; at++) indices[at] = words[2 * at] + words[2 * at + 1] * WORD;
  return indices;
}
