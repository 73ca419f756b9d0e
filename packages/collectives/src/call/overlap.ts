import type { TypedArray } from '@allranks/core';
import { bufferOf } from './buffer-of.js';

/** Whether two arrays share a byte. */
export function overlaps(a: ArrayBufferView, b: ArrayBufferView): boolean {
  if (bufferOf(a) !== bufferOf(b)) return false;
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return Math.max(a.byteOffset, b.byteOffset) < end;
}

/** Whether `part` is exactly the bytes of `whole` from `offset` on, for its own length. */
export function liesAt(part: TypedArray, whole: TypedArray, offset: number): boolean {
  return bufferOf(part) === bufferOf(whole) && part.byteOffset === whole.byteOffset + offset;
}

export function overlapError(where: string, exception = ''): RangeError {
  return new RangeError(
    `${where}: an array that is written must not overlap any other of the call${exception}`,
  );
}

/** Whether any of the first `writes` arrays overlaps another array. */
export function writesOverlap(arrays: readonly TypedArray[], writes: number): boolean {
  if (new Set(arrays.map((array) => array.buffer)).size === arrays.length) return false;
  const ranges = arrays.map((array, index) => ({ array, start: array.byteOffset, written: index < writes }));
  const reached = new Map<ArrayBufferLike, { any: number; written: number }>();
  for (const { array, start, written } of ranges.sort((a, b) => a.start - b.start)) {
    if (array.length === 0) continue;
    const ends = reached.get(array.buffer) ?? { any: 0, written: 0 };
    if (start < (written ? ends.any : ends.written)) return true;
    const end = start + array.byteLength;
    ends.any = Math.max(ends.any, end);
    if (written) ends.written = end;
    reached.set(array.buffer, ends);
  }
  return false;
}
