const LEAST_USES_PER_SWEEP = 64;

/**
 * Values that are made on first use, and dropped some time after they fall idle. Dropping them at once is not
 * linear: each time that one key is deleted and set again, a large `Map` takes a step longer to find it.
 */
export class Directory<K, V extends { readonly idle: boolean }> {
  #values = new Map<K, V>();
  #usesUntilSweep = LEAST_USES_PER_SWEEP;
  // Most uses are of the key before.
  #lastKey: K | undefined;
  #lastValue: V | undefined;

  constructor(private readonly create: () => V) {}

  get(key: K): V | undefined {
    return key === this.#lastKey ? this.#lastValue : this.#values.get(key);
  }

  /** A value that is still idle at the next call may be dropped. */
  obtain(key: K): V {
    if (key === this.#lastKey) return this.#lastValue!;
    if (--this.#usesUntilSweep === 0) this.#sweep();
    let value = this.#values.get(key);
    if (!value) {
      value = this.create();
      this.#values.set(key, value);
    }
    this.#lastKey = key;
    this.#lastValue = value;
    return value;
  }

  #sweep(): void {
    const busy = new Map<K, V>();
    this.#values.forEach((value, key) => {
      if (!value.idle) busy.set(key, value);
    });
    this.#values = busy;
    this.#usesUntilSweep = busy.size + LEAST_USES_PER_SWEEP;
  }

  values(): V[] {
    return [...this.#values.values()];
  }
}
