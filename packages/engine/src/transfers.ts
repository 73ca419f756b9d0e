// Holding an array's memory is not enough in every V8. In that of Node.js 22, a transfer to another length
// reallocates the memory under whoever holds it.

type Transfer = (this: ArrayBuffer, length?: number) => ArrayBuffer;
type Name = (typeof NAMES)[number];
/** Whether held memory outlasts what `detach` does to a new buffer. */
export type Trial = (detach: (buffer: ArrayBuffer) => void) => boolean;

const NAMES = ['transfer', 'transferToFixedLength'] as const;
const prototype = ArrayBuffer.prototype as Partial<Record<Name, Transfer>>;

/** The same method, but one that copies to another length, as later versions of V8 do. */
function copying(name: Name, original: Transfer): Transfer {
  return {
    [name](this: ArrayBuffer, ...[length]: [number?]): ArrayBuffer {
      if (length === undefined || this?.resizable !== false || length === this.byteLength) {
        return original.call(this, length);
      }
      const copy = new ArrayBuffer(length);
      const moved = original.call(this);
      new Uint8Array(copy).set(new Uint8Array(moved, 0, Math.min(moved.byteLength, copy.byteLength)));
      return copy;
    },
  }[name];
}

/** Tries the methods that transfer a buffer, and replaces those that free held memory. Says whether all are safe. */
export function secureTransfers(holdsThrough: Trial): boolean {
  return NAMES.every((name) => {
    const original = prototype[name];
    const isSafe = () =>
      [0.5, 1, 2].every((factor) =>
        holdsThrough((buffer) => prototype[name]?.call(buffer, factor * buffer.byteLength)),
      );
    return !original || isSafe() || (Reflect.set(prototype, name, copying(name, original)) && isSafe());
  });
}
