import { DistError, type TypedArray } from '@allranks/core';
import { bufferOf } from './buffer-of.js';
import { overlaps } from './overlap.js';

/** A pending operation's use of a copy of a range of a buffer. */
interface Lease {
  readonly range: Uint8Array;
  readonly start: number;
  readonly copy: Uint8Array;
  readonly written: boolean;
}

const WIDEST_ELEMENT = 16;
const leases = new WeakMap<ArrayBufferLike, Set<Lease>>();

let transfersAreUnsafe = false;

/** From now on every buffer that could be transferred is copied: this runtime lets no backend hold its memory. */
export function stageTransferables(): void {
  transfersAreUnsafe = true;
}

/** Whether an array's memory can be unmapped under a backend. A shared buffer only grows, and has no `resizable`. */
export function canShrink(array: TypedArray): boolean {
  const { resizable } = bufferOf(array) as ArrayBuffer;
  return resizable === true || (transfersAreUnsafe && resizable === false);
}

function lease(where: string, array: TypedArray, written: boolean): Lease {
  const { buffer, byteOffset: start, byteLength: length } = array;
  const range = new Uint8Array(buffer, start, length);
  const shared = [...(leases.get(buffer) ?? [])].filter(
    (other) => (written || other.written) && overlaps(range, other.range),
  );
  const latest = shared.at(-1);
  if (!latest) {
    const copy = new Uint8Array(new ArrayBuffer(length + WIDEST_ELEMENT), start % WIDEST_ELEMENT, length);
    copy.set(range);
    return { range, start, copy, written };
  }
  // Operations that follow each other on one range must see each other's results, so they share the copy.
  const offset = start - latest.start;
  if (offset >= 0 && offset + length <= latest.copy.length) {
    return { range, start, copy: latest.copy.subarray(offset, offset + length), written };
  }
  throw new RangeError(
    `${where}: an array ${transfersAreUnsafe ? 'that must be copied on this runtime' : 'over a resizable ArrayBuffer'} partly overlaps one that is still in use. Await that operation first`,
  );
}

/** Copies that stand in for those arrays of one operation whose buffers can shrink. */
export class Staging {
  /** What to give to the backend. */
  readonly arrays: readonly TypedArray[];
  readonly #where: string;
  readonly #leases: Lease[] = [];

  /** @param writes - How many of the arrays, from the first, the operation writes. */
  constructor(where: string, arrays: readonly TypedArray[], writes: number) {
    this.#where = where;
    this.arrays = arrays.map((array, index) => {
      if (!canShrink(array)) return array;
      const made = lease(where, array, index < writes);
      this.#leases.push(made);
      return made.copy;
    });
    for (const made of this.#leases) {
      const { buffer } = made.range;
      leases.set(buffer, (leases.get(buffer) ?? new Set()).add(made));
    }
  }

  /** Gives the results back if the operation succeeded. Gives an error if they have lost their place. */
  finish(succeeded: boolean): DistError | undefined {
    let lost = false;
    for (const made of this.#leases) {
      const { range, copy, written } = made;
      leases.get(range.buffer)!.delete(made);
      if (!succeeded || !written || copy.length === 0) continue;
      if (range.length === copy.length) range.set(copy);
      else lost = true;
    }
    if (!lost) return undefined;
    return new DistError(
      `${this.#where} finished, but its array was shrunk or transferred meanwhile, so the result is lost.`,
      { code: 'ERR_DIST_ARRAY_LOST' },
    );
  }
}
