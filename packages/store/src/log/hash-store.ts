import { BaseStore, type StoreOptions, timeoutOf } from '../base-store.js';
import { MemoryLog } from './memory-log.js';
import { Replica } from './replica.js';

/** Stands for a {@link HashStore} in `workerData` or a message to another thread. */
export interface HashStoreHandle {
  /** The store's contents, in a private format. */
  readonly memory: SharedArrayBuffer;
}

/** Options of a {@link HashStore}. */
export interface HashStoreOptions extends StoreOptions {
  /** Opens the store that gave this handle, in place of an empty one. */
  handle?: HashStoreHandle;
}

/**
 * A store in this process's memory, which its threads can share. No thread serves it: it works while the one
 * that made it is blocked, and after that one has ended.
 *
 * @example
 * ```ts
 * const store = new HashStore();
 * const handle = store.share(); // goes through workerData or postMessage
 * await new HashStore({ handle }).set('ready', 'yes');
 * console.log(String(await store.get('ready')));
 * ```
 */
export class HashStore extends BaseStore {
  readonly #replica: Replica;
  #log: MemoryLog | undefined;

  /** Makes an empty store, or opens a shared one. */
  constructor(options: HashStoreOptions = {}) {
    const timeout = timeoutOf(options);
    if ('memory' in options)
      throw new TypeError('To open a shared HashStore, write new HashStore({ handle })');
    const log = options.handle === undefined ? undefined : MemoryLog.open(options.handle?.memory);
    const replica = new Replica('the HashStore', log);
    super(replica, timeout);
    this.#replica = replica;
    this.#log = log;
  }

  /** Gives a handle with which any thread of this process can open the same store. */
  share(): HashStoreHandle {
    if (!this.#log) {
      const log = MemoryLog.create();
      this.#replica.publish(log);
      this.#log = log;
    }
    return { memory: this.#log.memory };
  }
}
