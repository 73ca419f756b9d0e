import type { Store, StoreValue, StoreWaitOptions } from '@allranks/core';
import { checkDuration, checkKey, checkKeys, checkOptions, checkSignal, show } from './arguments.js';
import { closedError, type StoreOptions } from './base-store.js';
import { within } from './deadline.js';

/** Tells a view's own signal from a user's, so that `runLocal` knows that nothing but `close` ends the wait early. */
const ONLY_CLOSES = Symbol.for('allranks.store.onlyCloses');

/**
 * A view of another store in which every key is `prefix/key`, so that several users can share that store.
 *
 * @example
 * ```ts
 * const epoch = new PrefixStore('epoch-3', world.store);
 * await epoch.add('finished', 1);
 * ```
 */
export class PrefixStore implements Store {
  /** What comes before each key, without the `/`. */
  readonly prefix: string;
  /** The store that holds the keys. */
  readonly underlyingStore: Store;
  readonly #open = new AbortController();
  #timeout: number | undefined;

  /** Makes a view of `store`, whose timeout it follows unless it is given its own. */
  constructor(prefix: string, store: Store, options: StoreOptions = {}) {
    this.prefix = checkKey(prefix);
    if (typeof store?.multiGet !== 'function')
      throw new TypeError(`store must be a Store, not ${show(store)}`);
    this.underlyingStore = store;
    const { timeout } = checkOptions(options);
    if (timeout !== undefined) this.timeout = timeout;
  }

  /** How long a call waits, in milliseconds. Setting it leaves the underlying store as it is. */
  get timeout(): number {
    return this.#timeout ?? this.underlyingStore.timeout;
  }

  set timeout(milliseconds: number) {
    this.#timeout = checkDuration('timeout', milliseconds);
  }

  /** The underlying store's. */
  get localAddress(): string | undefined {
    return this.underlyingStore.localAddress;
  }

  /** Writes a key. */
  async set(key: string, value: StoreValue): Promise<void> {
    return this.#inner.set(this.#key(key), value);
  }

  /** Waits for a key and reads it. */
  async get(key: string, options?: StoreWaitOptions): Promise<Buffer> {
    return this.#waiting(options, (limits) => this.#inner.get(this.#key(key), limits));
  }

  /** Adds to a counter and gives the total. */
  async add(key: string, amount: number): Promise<number> {
    return this.#inner.add(this.#key(key), amount);
  }

  /** Appends to a key, creating it if need be. */
  async append(key: string, value: StoreValue): Promise<void> {
    return this.#inner.append(this.#key(key), value);
  }

  /** Whether all the keys exist now. */
  async check(keys: readonly string[]): Promise<boolean> {
    return this.#inner.check(this.#keys(keys));
  }

  /** Writes `desired` if the key holds `expected`, or if it is missing and `expected` is empty. */
  async compareSet(key: string, expected: StoreValue, desired: StoreValue): Promise<Buffer> {
    return this.#inner.compareSet(this.#key(key), expected, desired);
  }

  /** Removes a key, and says whether it was there. */
  async deleteKey(key: string): Promise<boolean> {
    return this.#inner.deleteKey(this.#key(key));
  }

  /** Waits for all the keys and reads them. */
  async multiGet(keys: readonly string[], options?: StoreWaitOptions): Promise<Buffer[]> {
    return this.#waiting(options, (limits) => this.#inner.multiGet(this.#keys(keys), limits));
  }

  /** Writes several keys. */
  async multiSet(keys: readonly string[], values: readonly StoreValue[]): Promise<void> {
    return this.#inner.multiSet(this.#keys(keys), values);
  }

  /** The number of keys in the underlying store, whatever their prefix, as in PyTorch. */
  async numKeys(): Promise<number> {
    return this.#inner.numKeys();
  }

  /** Waits until all the keys exist. */
  async wait(keys: readonly string[], options?: StoreWaitOptions): Promise<void> {
    return this.#waiting(options, (limits) => this.#inner.wait(this.#keys(keys), limits));
  }

  /** Rejects this view's waits and its later calls. The underlying store stays open. */
  async close(): Promise<void> {
    this.#open.abort(closedError(`the store with the prefix ${show(this.prefix)}`));
  }

  /** Closes the view at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  get #inner(): Store {
    this.#open.signal.throwIfAborted();
    return this.underlyingStore;
  }

  #key(key: string): string {
    return `${this.prefix}/${checkKey(key)}`;
  }

  #keys(keys: readonly string[]): string[] {
    return checkKeys(keys).map((key) => `${this.prefix}/${key}`);
  }

  #waiting<T>(options: StoreWaitOptions = {}, call: (limits: StoreWaitOptions) => Promise<T>): Promise<T> {
    const timeout = checkOptions(options).timeout ?? this.timeout;
    if (options.signal === undefined && this.underlyingStore instanceof PrefixStore) {
      return call({ timeout, signal: Object.assign(this.#open.signal, { [ONLY_CLOSES]: true }) });
    }
    // The deadline is left to the underlying store, whose error names the missing keys.
    return within(Infinity, [this.#open.signal, checkSignal(options.signal)], (signal) =>
      call({ timeout, signal }),
    );
  }
}
