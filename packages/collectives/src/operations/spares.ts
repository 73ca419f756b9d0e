/*
 * The memory of copies that are only sent. Using it again spares a program the faults of new pages, and the collections
 * that each new buffer brings nearer. It is held weakly, so a program that stops sending gets it back. None is dropped
 * before: a loop of `waitSync` would keep it all the same, since a weak reference holds until the event loop turns.
 */

/** Up to here a spare's length is a power of two, so that few serve all copies. Pages that are never touched cost nothing. */
const LONGEST_SPARE = 2 ** 30;
const sparesByLength = new Map<number, WeakRef<ArrayBufferLike>[]>();

/** Gives at least that many bytes, which hold anything. */
export function takeSpare(least: number, allocate: (length: number) => Uint8Array): Uint8Array {
  const length = least > LONGEST_SPARE ? least : 2 ** Math.ceil(Math.log2(least));
  const spares = sparesByLength.get(length) ?? [];
  while (spares.length > 0) {
    const buffer = spares.pop()!.deref();
    if (buffer) return new Uint8Array(buffer);
  }
  return allocate(length);
}

/** Takes back what {@link takeSpare} gave, once nothing reads it. */
export function returnSpare({ buffer }: ArrayBufferView): void {
  const { byteLength } = buffer;
  if (byteLength > LONGEST_SPARE) return;
  if (!sparesByLength.has(byteLength)) sparesByLength.set(byteLength, []);
  sparesByLength.get(byteLength)!.push(new WeakRef(buffer));
}
