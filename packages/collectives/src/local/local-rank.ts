import type { Clock } from '@allranks/core';
import type { Names } from '../backend/group-state.js';
import type { Named } from '../call/wording.js';
import type { Settler, Supervisor } from '../work/supervisor.js';
import type { OwnBusiness } from './own-business.js';
import { inScope, type Scope } from './scope.js';
import type { WakefulClock } from './wakeful-clock.js';

/** A pending promise that a group has given out. */
export interface Wait {
  readonly group: Named;
  describe(): string;
  readonly resolve: (value: never) => void;
}

/** One rank of a run: its function, and all that it waits for in its groups. */
export class LocalRank implements Supervisor {
  state: 'running' | 'returned' | 'ended' = 'running';
  readonly names: Names = new Map();
  readonly waits = new Set<Wait>();
  /** How many of its waits a signal may end. */
  signals = 0;
  /** What stack traces call the function that awaits the rank's own. */
  readonly frameName: string;
  readonly #library: Scope;

  constructor(
    readonly rank: number,
    private readonly clock: WakefulClock,
    private readonly business: OwnBusiness,
  ) {
    this.frameName = `runLocal rank ${rank}`;
    this.#library = { names: this.names, business, isOwn: false };
  }

  run<T>(body: () => T | PromiseLike<T>): Promise<T> {
    const outermost = async () => await body();
    Object.defineProperty(outermost, 'name', { value: this.frameName });
    return inScope({ ...this.#library, isOwn: true }, outermost);
  }

  asLibrary<T>(callback: () => T): T {
    return inScope(this.#library, callback);
  }

  defer(callback: () => void): void {
    this.asLibrary(() => this.clock.defer(callback));
  }

  start(delay: number, expire: () => void, isDeadline: boolean): ReturnType<Clock['start']> {
    const { clock, business } = this;
    const alarm = clock.set(delay, () => this.asLibrary(expire), isDeadline);
    return {
      get left() {
        return alarm.due - clock.now;
      },
      stop() {
        // An operation has ended, and the next in its queue may have begun.
        if (isDeadline) business.deeds++;
        clock.alarms.delete(alarm);
      },
    };
  }

  promise<T>(group: Named, describe: () => string, settler: Settler<T>): Promise<T> {
    const start: Settler<T> = (resolve, reject) => {
      const wait = { group, describe, resolve };
      const succeed = (value: T) => {
        this.waits.delete(wait);
        resolve(value);
      };
      settler(succeed, (error) => {
        this.waits.delete(wait);
        if (this.state === 'ended') promise.catch(() => {});
        reject(error);
      });
      this.waits.add(wait);
    };
    const promise = this.asLibrary(() => new Promise(start));
    return promise;
  }

  expectSignal(): () => void {
    this.signals++;
    return () => void this.signals--;
  }

  /** A receive that is left over fails as soon as its peers have returned too. */
  excuses(name: string): boolean {
    return this.state === 'ended' || (this.state === 'returned' && name.startsWith('recv'));
  }
}
