/*
 * The memory of copies that are only sent. Using it again spares a program the faults of new pages, and the collections
 * that each new buffer brings nearer. It is held weakly, so a program that stops sending gets it back.
 */

const MOST_SPARES = 256;
const spares: WeakRef<ArrayBufferLike>[] = [];

/** Gives memory that holds anything. Some more is allocated, for the next copy that is a little longer. */
export function takeSpare(length: number, allocate: (length: number) => Uint8Array): Uint8Array {
  for (let at = spares.length - 1; at >= 0; at--) {
    const buffer = spares[at].deref();
    const fits = buffer !== undefined && buffer.byteLength >= length && buffer.byteLength <= 2 * length;
    if (fits || !buffer) spares.splice(at, 1);
    if (fits) return new Uint8Array(buffer, 0, length);
  }
  return allocate(length < 2 ** 30 ? length + (length >> 3) : length).subarray(0, length);
}

/** Takes back what {@link takeSpare} gave, once nothing reads it. */
export function returnSpare({ buffer }: ArrayBufferView): void {
  if (spares.push(new WeakRef(buffer)) > MOST_SPARES) spares.shift();
}
