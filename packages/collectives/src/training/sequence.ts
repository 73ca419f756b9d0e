import { DistError, DistTimeoutError } from '@allranks/core';
import { checkDuration } from '../call/arguments.js';
import { whenElapsed } from '../work/triggers.js';
import type { Work } from '../work/work.js';

/** The steps of a {@link Sequence}. It yields each work that must settle before it goes on. */
export type Steps<T> = Generator<Work, T, void>;

const ignore = () => {};

/** Keeps a failure from being an unhandled rejection before a {@link Sequence} looks at it. */
export function claimed<T>(work: Work<T>): Work<T> {
  queueMicrotask(() => void work.catch(ignore));
  return work;
}

/**
 * A work made of others, through their public methods alone. Its steps are a generator and not an async
 * function so that it also advances under `waitSync`, where no microtask runs.
 */
export class Sequence<T> implements Work<T> {
  readonly [Symbol.toStringTag] = 'Work';
  readonly #subject: string;
  readonly #steps: Steps<T>;
  readonly #settled: Promise<void>;
  readonly #promise: Promise<T>;
  #step: Work | undefined;
  #outcome: { value: T } | { error: unknown } | undefined;

  /** Runs the steps up to the first that must wait. */
  constructor(subject: string, steps: Steps<T>) {
    this.#subject = subject;
    this.#steps = steps;
    // Waiting for a step works on it, which the caller may not want while it still has the thread. A step that
    // has ended is awaited too: that is what lets a loop of them reach the event loop.
    this.#settled = Promise.resolve().then(async () => {
      do await this.#step?.then(ignore, ignore);
      while (!this.isCompleted());
    });
    this.#promise = this.#settled.then(() => this.#unwrap());
    this.isCompleted();
  }

  // biome-ignore lint/suspicious/noThenProperty: a Work is awaited
  readonly then: Work<T>['then'] = (onFulfilled, onRejected) => this.#promise.then(onFulfilled, onRejected);
  readonly catch: Work<T>['catch'] = (onRejected) => this.#promise.catch(onRejected);
  readonly finally: Work<T>['finally'] = (onFinally) => this.#promise.finally(onFinally);

  isCompleted(): boolean {
    try {
      while (!this.#outcome && (this.#step?.isCompleted() ?? true)) {
        this.#step?.exception(); // The steps will look at it.
        const { done, value } = this.#steps.next();
        if (done) this.#outcome = { value };
        else this.#step = value;
      }
    } catch (error) {
      this.#outcome = { error };
    }
    return this.#outcome !== undefined;
  }

  isSuccess(): boolean {
    return this.isCompleted() && 'value' in this.#outcome!;
  }

  exception(): unknown {
    if (!this.isCompleted() || 'value' in this.#outcome!) return undefined;
    this.#promise.catch(ignore);
    return this.#outcome!.error;
  }

  result(): T {
    this.exception();
    return this.#unwrap();
  }

  sourceRank(): number {
    throw new TypeError('sourceRank: only a receive has one');
  }

  wait(timeout = Infinity): Promise<T> {
    checkDuration('wait', 'timeout', timeout);
    return new Promise((resolve, reject) => {
      let expired = false;
      const stop = whenElapsed(timeout, () => {
        expired = !this.isCompleted();
        if (expired) reject(this.#expired(timeout));
      });
      // A wait that has expired does not count as handling a later failure.
      this.#settled.then(() => {
        stop();
        if (!expired) this.then(resolve, reject);
      });
    });
  }

  waitSync(timeout = Infinity): T {
    checkDuration('waitSync', 'timeout', timeout);
    for (const end = performance.now() + timeout; !this.isCompleted(); ) {
      try {
        this.#step!.waitSync(Math.max(0, end - performance.now()));
      } catch (error) {
        if (this.#step!.isCompleted()) continue;
        throw error instanceof DistTimeoutError ? this.#expired(timeout) : error;
      }
    }
    return this.result();
  }

  #unwrap(): T {
    if (this.#outcome && 'value' in this.#outcome) return this.#outcome.value;
    if (this.#outcome) throw this.#outcome.error;
    throw new DistError(`${this.#subject} has no result yet. Await it first.`, { code: 'ERR_DIST_PENDING' });
  }

  #expired(timeout: number): DistTimeoutError {
    return new DistTimeoutError(
      `${this.#subject} is still pending after a wait of ${timeout} ms. It goes on.`,
      {
        code: 'ERR_DIST_WAIT_TIMEOUT',
      },
    );
  }
}
