import {
  DistStoreError,
  DistTimeoutError,
  type Store,
  type StoreValue,
  type StoreWaitOptions,
} from '@allranks/core';
import {
  checkCallSize,
  checkDuration,
  checkInteger,
  checkKey,
  checkKeys,
  checkOptions,
  checkSignal,
  checkValue,
  show,
} from './arguments.js';
import type { Backend, Mutation, Outcome } from './backend.js';
import { EXPIRED, pause, within } from './deadline.js';

/** Options that every store takes. */
export interface StoreOptions {
  /** How long a call waits, in milliseconds, unless it says otherwise. Defaults to 300,000. */
  timeout?: number;
}

/** The least time that a store gets to answer, however short the timeout: a short wait is not a dead server. */
export const ANSWER_GRACE = 3000;
const KEYS_NAMED = 16;
const KEYS_CHECKED_AT_ONCE = 256;

export function timeoutOf(options: StoreOptions): number {
  return checkDuration('timeout', checkOptions(options).timeout ?? 300_000);
}

export function closedError(name: string): DistStoreError {
  return new DistStoreError(`Cannot use ${name}: it was closed`, { code: 'ERR_DIST_STORE_CLOSED' });
}

/** The calls that all stores share: argument checks, deadlines and closing. */
export abstract class BaseStore implements Store {
  readonly #backend: Backend;
  readonly #open = new AbortController();
  readonly #unanswered = new Set<Promise<unknown>>();
  #timeout: number;
  #closing: Promise<void> | undefined;

  /** @internal */
  protected constructor(backend: Backend, timeout: number) {
    this.#backend = backend;
    this.#timeout = timeout;
  }

  /** How long a call waits, in milliseconds, unless it says otherwise. `Infinity` is allowed. */
  get timeout(): number {
    return this.#timeout;
  }

  set timeout(milliseconds: number) {
    this.#timeout = checkDuration('timeout', milliseconds);
  }

  /** Writes a key. Once this resolves, every client sees the value. */
  async set(key: string, value: StoreValue): Promise<void> {
    await this.#write({ op: 'set', key: checkKey(key), value: checkValue(value) });
  }

  /** Waits for a key and reads it. */
  async get(key: string, options?: StoreWaitOptions): Promise<Buffer> {
    return (await this.multiGet([key], options))[0];
  }

  /** Adds an integer to a counter, which starts at 0 and is stored in decimal, and gives the total. */
  async add(key: string, amount: number): Promise<number> {
    checkInteger('amount', amount, Number.MIN_SAFE_INTEGER);
    const total = await this.#write({ op: 'add', key: checkKey(key), amount: BigInt(amount) });
    if (typeof total === 'bigint' && Number.isSafeInteger(Number(total))) return Number(total);
    const problem =
      total === undefined
        ? 'does not hold a decimal integer, or the total would not fit in 64 bits'
        : `now holds ${total}, which a number cannot represent exactly`;
    throw new DistStoreError(`add: the key ${show(key)} in ${this.#backend.name} ${problem}`, {
      code: 'ERR_DIST_STORE_COUNTER',
    });
  }

  /** Appends to a key, creating it if need be. */
  async append(key: string, value: StoreValue): Promise<void> {
    await this.#write({ op: 'append', key: checkKey(key), value: checkValue(value) });
  }

  /** Whether all the keys exist now. */
  async check(keys: readonly string[]): Promise<boolean> {
    const list = checkKeys(keys);
    return this.ask('check', async () => list.length === 0 || this.#backend.check(list));
  }

  /**
   * Writes `desired` if the key holds `expected`, or if it is missing and `expected` is empty. Gives the
   * key's value afterwards, or `expected` if it is still missing.
   */
  async compareSet(key: string, expected: StoreValue, desired: StoreValue): Promise<Buffer> {
    const values = { expected: checkValue(expected), desired: checkValue(desired) };
    return (await this.#write({ op: 'compareSet', key: checkKey(key), ...values })) as Buffer;
  }

  /** Removes a key, and says whether it was there. */
  async deleteKey(key: string): Promise<boolean> {
    return (await this.#write({ op: 'deleteKey', key: checkKey(key) })) as boolean;
  }

  /** Waits for all the keys and reads them. */
  async multiGet(keys: readonly string[], options: StoreWaitOptions = {}): Promise<Buffer[]> {
    const list = checkKeys(keys);
    const read = async () => (list.length === 0 ? [] : this.#backend.read(list));
    return this.#awaitKeys(list, options, read, async (signal) => {
      for (let misses = 0; ; misses++) {
        const values = await read();
        if (values) return values;
        // A key that exists and yet cannot be read, such as a queue, must not make this spin.
        if (misses > 0) await pause(Math.min(misses, 100), signal);
        await this.#backend.whenPresent(list, signal);
      }
    });
  }

  /** Writes several keys in one step. */
  async multiSet(keys: readonly string[], values: readonly StoreValue[]): Promise<void> {
    const list = checkKeys(keys);
    if (!Array.isArray(values)) throw new TypeError(`values must be an array, not ${show(values)}`);
    if (values.length !== list.length) {
      throw new RangeError(
        `multiSet needs one value for each key: got ${list.length} keys, ${values.length} values`,
      );
    }
    const copies = Array.from(values, checkValue);
    checkCallSize([...list, ...copies]);
    await this.#write({ op: 'multiSet', keys: list, values: copies });
  }

  /** The number of keys. */
  async numKeys(): Promise<number> {
    return this.ask('numKeys', () => this.#backend.numKeys());
  }

  /** Waits until all the keys exist. */
  async wait(keys: readonly string[], options: StoreWaitOptions = {}): Promise<void> {
    const list = checkKeys(keys);
    const present = async () => list.length === 0 || (await this.#backend.check(list)) || undefined;
    await this.#awaitKeys<unknown>(list, options, present, async (signal) => {
      if (!(await present())) await this.#backend.whenPresent(list, signal);
    });
  }

  /** Releases the store. Writes that were already made are finished, and calls that still wait are rejected. */
  close(): Promise<void> {
    this.#open.abort(closedError(this.#backend.name));
    this.#closing ??= within(ANSWER_GRACE, [], () => Promise.allSettled(this.#unanswered))
      .catch(() => {})
      .then(() => this.#backend.close());
    return this.#closing;
  }

  /** Closes the store at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /**
   * Runs a call that the store answers without waiting for anyone.
   * @internal
   */
  protected async ask<T>(operation: string, request: () => Promise<T>): Promise<T> {
    this.#open.signal.throwIfAborted();
    const timeout = Math.max(this.#timeout, ANSWER_GRACE);
    const answer = within(timeout, [], request);
    this.#unanswered.add(answer);
    try {
      return await answer;
    } catch (error) {
      if (error !== EXPIRED) throw error;
      throw new DistTimeoutError(
        `${operation}: ${this.#backend.name} did not answer within ${timeout} ms. Its host may be stopped or cut off`,
      );
    } finally {
      this.#unanswered.delete(answer);
    }
  }

  /**
   * Runs a call that waits for other clients. When time is up, `expired` gives the result or throws.
   * @internal
   */
  protected async block<T>(
    options: StoreWaitOptions,
    task: (signal: AbortSignal) => Promise<T>,
    expired: (timeout: number, signals: (AbortSignal | undefined)[]) => Promise<T>,
  ): Promise<T> {
    const timeout = checkDuration('timeout', checkOptions(options).timeout ?? this.#timeout);
    const signals = [this.#open.signal, checkSignal(options.signal)];
    try {
      return await within(timeout, signals, task);
    } catch (error) {
      if (error !== EXPIRED) throw error;
      return expired(timeout, signals);
    }
  }

  #write(mutation: Mutation): Promise<Outcome> {
    return this.ask(mutation.op, () => this.#backend.write(mutation));
  }

  #awaitKeys<T>(
    keys: string[],
    options: StoreWaitOptions,
    lastLook: () => Promise<T | undefined>,
    task: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.block(options, task, async (timeout, signals) => {
      let detail: string;
      try {
        const result = await within(ANSWER_GRACE, signals, lastLook);
        if (result !== undefined) return result;
        const missing = await within(ANSWER_GRACE, signals, (signal) => this.#someMissing(keys, signal));
        detail = `Missing: ${listKeys(missing.length > 0 ? missing : keys)}`;
      } catch (error) {
        if (error !== EXPIRED) throw error;
        detail = `The store does not answer: its host may be stopped or cut off. Wanted: ${listKeys(keys)}`;
      }
      throw new DistTimeoutError(
        `Timed out after ${timeout} ms waiting for keys in ${this.#backend.name}. ${detail}`,
      );
    });
  }

  async #someMissing(keys: string[], signal: AbortSignal): Promise<string[]> {
    const missing: string[] = [];
    for (
      let at = 0;
      at < keys.length && missing.length <= KEYS_NAMED && !signal.aborted;
      at += KEYS_CHECKED_AT_ONCE
    ) {
      const batch = keys.slice(at, at + KEYS_CHECKED_AT_ONCE);
      if (await this.#backend.check(batch)) continue;
      const present = await Promise.all(batch.map((key) => this.#backend.check([key])));
      missing.push(...batch.filter((_, index) => !present[index]));
    }
    return missing;
  }
}

function listKeys(keys: string[]): string {
  return keys.slice(0, KEYS_NAMED).map(show).join(', ') + (keys.length > KEYS_NAMED ? ' and more' : '');
}
