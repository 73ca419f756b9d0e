import type { TypedArray } from '@allranks/core';

/** Hashes and files take under 2 GiB at a time, and in Node.js 20 an array may have more bytes than a view can. */
const PIECE_BYTES = 2 ** 28;

/** Such as `Float32Array`, also for a subclass. */
export const classOf = (array: TypedArray): string => Reflect.get(array, Symbol.toStringTag);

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
