import { getHeapStatistics } from 'node:v8';
import { MOST_PICKLE_BYTES, PickleError } from './limits.js';

/** A number costs one unit, and these cost more. */
export const CONTAINER_UNITS = 16;
export const TEXT_BYTES_PER_UNIT = 16;

const MOST_UNITS = 2 ** 24;
/** A unit takes less than half of this. */
const FREE_HEAP_PER_UNIT = 64;
/** So few fit into any heap. */
const FEW_UNITS = 2 ** 14;

/** V8 hashes a longer string by its length alone, and a bigint by its lowest 64 bits. */
const LONGEST_HASHED_TEXT = 16_383;
const COMPARED_BYTES_PER_UNIT = 64;

/** How many keys have had each weak hash. */
export type Collisions = Map<number | string, number>;

/**
 * What reading one pickle may cost. One of its bytes can ask for a hundred of the heap, and Node.js aborts when that
 * is full.
 */
export class Budget {
  #units = 0;
  #limit = FEW_UNITS;
  #copiedBytes = 0;
  /** Strings that are keys of objects meet in one table of V8's. */
  readonly #texts: Collisions = new Map();

  spend(units: number): void {
    this.#units += units;
    if (this.#units <= this.#limit) return;
    if (this.#limit === FEW_UNITS) {
      this.#limit = Math.min(MOST_UNITS, getHeapStatistics().total_available_size / FREE_HEAP_PER_UNIT);
    }
    if (this.#units > this.#limit)
      throw new PickleError('it holds too many values. Put numbers into numpy arrays');
  }

  /** A small pickle could otherwise make any number of arrays from the same bytes. */
  copy(bytes: number): void {
    this.spend(2 * CONTAINER_UNITS);
    this.#copiedBytes += bytes;
    if (this.#copiedBytes > MOST_PICKLE_BYTES)
      throw new PickleError(`its arrays have over ${MOST_PICKLE_BYTES} bytes`);
  }

  /**
   * Pays for comparing a key with the earlier ones that V8 cannot tell from it.
   *
   * @param siblings - Of its container.
   */
  key(key: unknown, siblings: Collisions): void {
    if (typeof key === 'bigint') {
      const digits = (key < 0n ? -key : key).toString(16);
      this.#collide(siblings, digits.slice(-16).padStart(16, '0'), digits.length);
    } else if (typeof key === 'string' && key.length > LONGEST_HASHED_TEXT) {
      this.#collide(this.#texts, key.length, key.length);
    }
  }

  #collide(counts: Collisions, hash: number | string, bytes: number): void {
    const count = (counts.get(hash) ?? 0) + 1;
    counts.set(hash, count);
    this.spend(count * (1 + bytes / COMPARED_BYTES_PER_UNIT));
  }
}
