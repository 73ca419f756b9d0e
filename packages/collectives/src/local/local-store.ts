import { DistTimeoutError, type Store, type StoreWaitOptions } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import type { GroupState } from '../backend/group-state.js';
import { checkDuration, checkObject, checkSignal, show } from '../call/arguments.js';
import { supervised } from '../work/supervisor.js';
import { whenAborted, whenElapsed } from '../work/triggers.js';

const EXPIRED = Symbol('expired');
/** Marks the signal that a `PrefixStore` adds to the waits that it passes on. */
const ONLY_CLOSES = Symbol.for('allranks.store.onlyCloses');

/** A group's `store`, whose waits go by the run's clock and are known to its supervisor. */
export class LocalStore extends PrefixStore {
  readonly #group: GroupState;

  constructor(group: GroupState, prefix: string, shared: Store) {
    super(prefix, shared, { timeout: group.timeout });
    this.#group = group;
  }

  override get(key: string, options?: StoreWaitOptions): Promise<Buffer> {
    return this.#supervised('get', key, options, (limits) => super.get(key, limits));
  }

  override multiGet(keys: readonly string[], options?: StoreWaitOptions): Promise<Buffer[]> {
    return this.#supervised('multiGet', keys, options, (limits) => super.multiGet(keys, limits));
  }

  override wait(keys: readonly string[], options?: StoreWaitOptions): Promise<void> {
    return this.#supervised('wait', keys, options, (limits) => super.wait(keys, limits));
  }

  #supervised<T>(
    method: string,
    keys: string | readonly string[],
    options: StoreWaitOptions = {},
    call: (limits: StoreWaitOptions) => Promise<T>,
  ): Promise<T> {
    const where = `store.${method}`;
    const start = async () => {
      checkObject(where, options);
      const { timeout = this.timeout, signal } = options;
      checkDuration(where, 'timeout', timeout);
      checkSignal(where, signal);
      const giveUp = new AbortController();
      const stopTimer = whenElapsed(timeout, () => giveUp.abort(EXPIRED), this.#group.supervisor);
      const stopWatching = whenAborted(signal, () => giveUp.abort(signal!.reason));
      try {
        return await call({ timeout: Infinity, signal: giveUp.signal });
      } catch (error) {
        throw error === EXPIRED ? await this.#lateness([keys].flat(), timeout) : error;
      } finally {
        stopTimer();
        stopWatching();
      }
    };
    const usersSignal = ONLY_CLOSES in Object(options?.signal) ? undefined : options?.signal;
    return supervised(this.#group, `${where}(${show(keys)})`, usersSignal, start);
  }

  async #lateness(keys: readonly string[], timeout: number): Promise<DistTimeoutError> {
    const present = await Promise.all(keys.map((key) => this.check([key])));
    const missing = keys.filter((_, index) => !present[index]);
    return new DistTimeoutError(
      `Timed out after ${timeout} ms waiting for keys in the store of runLocal. Missing: ${show(missing)}`,
    );
  }
}
