/** A value for a {@link Store}. A string is stored as UTF-8. */
export type StoreValue = string | Uint8Array;

/** Options of the calls of a {@link Store} that wait. */
export interface StoreWaitOptions {
  /** Milliseconds. Defaults to the store's `timeout`. */
  timeout?: number;
  /** Ends the wait, which rejects with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * A key-value store that all ranks can reach, through which they find each other. It has the meaning of
 * `torch.distributed.Store`. A wait that runs out rejects with a `DistTimeoutError`, and any other failure
 * with a `DistStoreError`.
 */
export interface Store {
  /** How long a call waits, in milliseconds, unless it says otherwise. */
  timeout: number;
  /** This host's address on the route to the store, for stores that are reached over a network. */
  readonly localAddress?: string;
  /** Writes a key. */
  set(key: string, value: StoreValue): Promise<void>;
  /** Waits for a key and reads it. */
  get(key: string, options?: StoreWaitOptions): Promise<Buffer>;
  /** Adds to a counter, which starts at 0 and is stored in decimal, and gives the total. */
  add(key: string, amount: number): Promise<number>;
  /** Appends to a key, creating it if need be. */
  append(key: string, value: StoreValue): Promise<void>;
  /** Whether all the keys exist now. */
  check(keys: readonly string[]): Promise<boolean>;
  /**
   * Writes `desired` if the key holds `expected`, or if it is missing and `expected` is empty. Gives the
   * key's value afterwards, or `expected` if it is still missing.
   */
  compareSet(key: string, expected: StoreValue, desired: StoreValue): Promise<Buffer>;
  /** Removes a key, and says whether it was there. */
  deleteKey(key: string): Promise<boolean>;
  /** Waits for all the keys and reads them. */
  multiGet(keys: readonly string[], options?: StoreWaitOptions): Promise<Buffer[]>;
  /** Writes several keys. */
  multiSet(keys: readonly string[], values: readonly StoreValue[]): Promise<void>;
  /** The number of keys. */
  numKeys(): Promise<number>;
  /** Waits until all the keys exist. */
  wait(keys: readonly string[], options?: StoreWaitOptions): Promise<void>;
  /** Releases the store. Calls that still wait are rejected. */
  close(): Promise<void>;
}
