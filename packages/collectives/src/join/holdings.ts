import type { Names } from '../backend/group-state.js';
import type { TraceFile } from '../observe/trace-file.js';
import { Users } from '../work/users.js';
import { Listeners } from './listeners.js';
import type { Session } from './session.js';

/** What one call of `init` keeps open, for its world and for all that take that one's place. */
export class Holdings {
  trace: TraceFile | undefined;
  /** Where a world of one that began in memory meets newcomers. */
  shared: Promise<Session> | undefined;
  /** The worlds' devices. */
  readonly listeners = new Listeners();
  readonly users = new Users(async () => {
    this.trace?.close();
    for (const close of this.#closers) await close();
  });
  readonly #closers: (() => Promise<void>)[] = [];

  constructor(readonly names: Names) {}

  /** Closes something when the last user has left. */
  keep(close: () => Promise<void>): void {
    this.#closers.push(close);
  }
}
