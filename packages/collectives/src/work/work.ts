/**
 * An operation that has started. It is awaited like a promise. Until it has settled, its arrays belong to
 * it: do not write any of them, nor read those that it writes. A failure that nobody handles is an unhandled
 * rejection.
 *
 * @example
 * ```ts
 * const gradient = new Float32Array(1024);
 * const work = world.allReduce(gradient); // runs while this thread computes
 * await work;
 * ```
 */
export interface Work<T = unknown> extends Promise<T> {
  /** Whether it has settled, well or badly. */
  isCompleted(): boolean;
  /** Whether it has settled well. */
  isSuccess(): boolean;
  /** Why it failed, or `undefined`. Asking counts as handling the failure. */
  exception(): unknown;
  /** What it resolved to. Throws its error if it failed, and `ERR_DIST_PENDING` if it has not settled. */
  result(): T;
  /** The sender's rank in the group, for a receive that has succeeded. Throws for anything else. */
  sourceRank(): number;
  /**
   * Waits like `await`, but rejects with `ERR_DIST_WAIT_TIMEOUT` after `timeout` milliseconds. That ends
   * the wait and not the operation.
   */
  wait(timeout?: number): Promise<T>;
  /**
   * Like {@link wait}, but blocks the thread, and so the event loop. It needs a native transport.
   *
   * @example
   * ```ts
   * const sum = world.allReduce(Float64Array.of(world.rank)).waitSync();
   * ```
   */
  waitSync(timeout?: number): T;
}

/** What `prepare` gives: a collective that has been checked and planned, and runs any number of times. */
export interface PreparedCollective<T = unknown> {
  /** Makes the call, on what its arrays hold now. Throws if one has been transferred or has changed its length. */
  run(): Work<T>;
  /** Like {@link run}, but blocks the thread until the call has ended, as `waitSync` does. It is the fastest way. */
  runSync(): T;
}
