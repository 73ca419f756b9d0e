const LEAST_USES_PER_SWEEP = 64;

/**
 * Values that are made on first use, and dropped some time after they fall idle. Dropping them at once is not
 * linear: each time that one key is deleted and set again, a large `Map` takes a step longer to find it.
 */
export class Directory<K, V extends { readonly idle: boolean }> {
  readonly #values = new Map<K, V>();
  #usesUntilSweep = LEAST_USES_PER_SWEEP;

  constructor(private readonly create: () => V) {}

  get(key: K): V | undefined {
    return this.#values.get(key);
  }

  /** A value that is still idle at the next call may be dropped. */
  obtain(key: K): V {
    const values = this.#values;
    if (--this.#usesUntilSweep === 0) {
      for (const [each, { idle }] of values) if (idle) values.delete(each);
      this.#usesUntilSweep = values.size + LEAST_USES_PER_SWEEP;
    }
    let value = values.get(key);
    if (!value) {
      value = this.create();
      values.set(key, value);
    }
    return value;
  }

  values(): V[] {
    return [...this.#values.values()];
  }
}
