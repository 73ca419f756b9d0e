import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkString } from '../arguments.js';
import { BaseStore, type StoreOptions, timeoutOf } from '../base-store.js';
import { FileLog } from './file-log.js';
import { Replica } from './replica.js';

/**
 * A store in a file, for processes that share a file system with atomic appends: any local one, but not NFS
 * between hosts. It takes no lock, so a process may be killed at any moment. Closing leaves the file.
 *
 * @example
 * ```ts
 * const store = new FileStore('job.store');
 * console.log('this is visitor number', await store.add('visitors', 1));
 * await store.close();
 * ```
 */
export class FileStore extends BaseStore {
  /** The file's absolute path. */
  readonly path: string;
  readonly #log: FileLog;

  /** Opens the file, or creates it for its owner alone. A file that holds something else is refused untouched. */
  constructor(path: string | URL, options: StoreOptions = {}) {
    const timeout = timeoutOf(options);
    const absolute = resolve(path instanceof URL ? fileURLToPath(path) : checkString('path', path));
    const log = new FileLog(absolute);
    super(new Replica(`the store file ${absolute}`, log), timeout);
    this.path = absolute;
    this.#log = log;
  }

  /**
   * Keeps to the open file, whatever `path` names later. Otherwise another file there is
   * `ERR_DIST_STORE_DAMAGED`. For a file that is deleted once all have opened it, and whose name is used again.
   */
  detach(): void {
    this.#log.detach();
  }
}
