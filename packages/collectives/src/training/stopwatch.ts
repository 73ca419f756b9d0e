import { performance } from 'node:perf_hooks';

/**
 * Where a rank's time went, in milliseconds. `compute`, `packing` and `waiting` add up to the time from the
 * reducer's creation or the last reset to the last call of the reducer.
 *
 * Buckets travel while JavaScript runs, and the reducer sees whether they still do only when it is called. So
 * `communication` and `overlap` are lower bounds, and the truth is at most `unobserved` higher.
 */
export interface ReducerTimes {
  /** The steps that have ended. */
  readonly steps: number;
  /** Outside the reducer: the forward and backward passes, and all else that the program did. */
  readonly compute: number;
  /** Copying, adding and converting gradients. */
  readonly packing: number;
  /** Communication that nothing hid: starting buckets, and from `finish` until they had all arrived. */
  readonly waiting: number;
  /** With a bucket in flight, which includes waiting for slower ranks: `waiting` plus `overlap`. */
  readonly communication: number;
  /** The part of `compute` and `packing` throughout which a bucket was in flight. */
  readonly overlap: number;
  /** The part of `compute` and `packing` that began with a bucket in flight and ended with none. */
  readonly unobserved: number;
}

const zeros = () => ({ steps: 0, compute: 0, packing: 0, waiting: 0, overlap: 0, unobserved: 0 });

/** Cuts time into laps, and keeps their totals. */
export class Stopwatch {
  #totals = zeros();
  #lapStart = performance.now();
  #wasInFlight = false;

  /** Ends a lap. Only a lap of `waiting` may start a bucket. */
  lap(kind: 'compute' | 'packing' | 'waiting', inFlight: boolean): void {
    const now = performance.now();
    const elapsed = now - this.#lapStart;
    this.#totals[kind] += elapsed;
    if (kind !== 'waiting' && this.#wasInFlight) this.#totals[inFlight ? 'overlap' : 'unobserved'] += elapsed;
    this.#lapStart = now;
    this.#wasInFlight = inFlight;
  }

  countStep(): void {
    this.#totals.steps++;
  }

  read(): ReducerTimes {
    return { ...this.#totals, communication: this.#totals.waiting + this.#totals.overlap };
  }

  reset(): void {
    this.#totals = zeros();
    this.#lapStart = performance.now();
  }
}
