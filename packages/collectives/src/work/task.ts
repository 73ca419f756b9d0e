import { keepStack } from '../observe/observed-group.js';
import { type Issuer, type Label, Operation, steppers } from './operation.js';

/** The steps of a {@link Task}. It yields each operation that must settle before it goes on. */
export type Steps<T> = Generator<Operation, T, void>;

/** Waits for a step, and gives its result or throws its error. */
export function* finished<T>(step: Operation<T>): Steps<T> {
  yield step.claim();
  return step.result();
}

/** A single step, with another result. */
export function* after<From, T>(step: Operation<From>, change: (result: From) => T): Steps<T> {
  return change(yield* finished(step));
}

/**
 * An operation made of several. It is a generator and not an async function so that it also advances under
 * `waitSync`, where no microtask runs.
 */
export class Task<T> extends Operation<T> {
  readonly #steps: Steps<T>;
  #step: Operation | undefined;
  #awaited = false;

  /** Runs the steps up to the first that must wait. */
  constructor(group: Issuer, label: Label, steps: Steps<T>) {
    super(group, label, undefined, undefined);
    this.#steps = steps;
    keepStack(this);
    steppers.add(this);
    this.#advance();
  }

  override drive(): void {
    this.#awaited = true;
    this.#driveStep();
    this.#advance();
  }

  override block(timeout: number): void {
    // Tasks can wait for each other in a chain of any length. The oldest waits for none.
    if (this.#step?.pending && this.#step instanceof Task) {
      if (timeout > 0) steppers.values().next().value!.block(timeout);
    } else if (this.#step?.pending) this.#step.block(timeout);
    this.#advance();
  }

  #driveStep(): void {
    if (this.#step?.pending && !(this.#step instanceof Task)) this.#step.drive();
  }

  #advance(): void {
    while (this.pending && !this.#step?.pending) {
      const step = this.#next();
      this.#step = step;
      if (this.#awaited) this.#driveStep();
      if (step?.pending) step.listen(() => queueMicrotask(() => this.#advance()));
    }
  }

  #next(): Operation | undefined {
    try {
      const { done, value } = this.#steps.next();
      if (!done) return value;
      this.succeed(value);
    } catch (error) {
      this.fail(error);
    }
    steppers.delete(this);
    return undefined;
  }
}
