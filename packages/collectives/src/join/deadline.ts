import { setMaxListeners } from 'node:events';
import { whenAborted, whenElapsed } from '../work/triggers.js';
import type { WaitNotice } from './wait-notice.js';

/** What a {@link Deadline}'s signal aborts with when time is up. Whoever waits finds out who was missing. */
export const EXPIRED = new Error('The time to join is up');

/** How long a store gets to take or give last words. It passes in steps, so that a blocked event loop does not use it up. */
const LAST_WORDS_MS = 3000;
const STEP_MS = 250;

/** One limit on all the waits of joining. */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #end: number;
  /** Leaves it to the waits, which are given {@link left}, to notice that time is up. */
  readonly stopClock: () => void;
  readonly #stopWatching: () => void;

  constructor(
    readonly timeout: number,
    readonly userSignal: AbortSignal | undefined,
    readonly notice: WaitNotice,
  ) {
    setMaxListeners(0, this.signal);
    this.#end = performance.now() + timeout;
    this.stopClock = whenElapsed(timeout, () => this.abort(EXPIRED));
    this.#stopWatching = whenAborted(userSignal, () => this.abort(userSignal!.reason));
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The options of a wait that only this deadline ends. */
  get limits(): { timeout: number; signal: AbortSignal } {
    return { timeout: Infinity, signal: this.signal };
  }

  /** Milliseconds. */
  left(): number {
    return Math.max(0, Math.ceil(this.#end - performance.now()));
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  stop(): void {
    this.stopClock();
    this.#stopWatching();
    this.notice.stop();
  }

  /** Runs waits side by side until one ends. Put the likeliest last: a TCPStore serves the newest soonest. */
  async first<T>(...waits: ((limits: Deadline['limits']) => Promise<T>)[]): Promise<T> {
    const others = new AbortController();
    const stop = whenAborted(this.signal, () => others.abort(this.signal.reason));
    try {
      return await Promise.race(waits.map((wait) => wait({ timeout: Infinity, signal: others.signal })));
    } catch (error) {
      // A timer rejects with an error of its own.
      throw this.signal.aborted ? this.signal.reason : error;
    } finally {
      stop();
      others.abort();
    }
  }
}

/** The result of a store call that is worth only a short wait, or nothing if it fails or takes longer. */
export function briefly<T>(call: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    let left = LAST_WORDS_MS;
    const settle = (value?: T) => {
      clearInterval(timer);
      resolve(value);
    };
    const timer = setInterval(() => {
      left -= STEP_MS;
      if (left <= 0) settle();
    }, STEP_MS);
    call.then(settle, () => settle());
  });
}
