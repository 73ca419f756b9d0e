import type { Issuer, Label, Operation } from './operation.js';
import { Sequence } from './sequence.js';
import { soon } from './triggers.js';

/** The steps of a {@link Task}. */
export type Steps<T> = Generator<Operation, T, void>;

/** Waits for a step, and gives its result or throws its error. */
export function* finished<T>(step: Operation<T>): Steps<T> {
  yield step.claim();
  return step.result();
}

/** A sequence inside one group. It reaches into its steps, and the group's `close` waits for it. */
export class Task<T> extends Sequence<T, Operation> {
  #awaited = false;
  /** A step may run a user's function, and that may look at any work. */
  #stepping = false;

  /** Runs the steps up to the first that must wait. */
  constructor(group: Issuer, label: Label, steps: Steps<T>) {
    super(group, label, steps);
    this.#advance();
  }

  override drive(): void {
    this.#awaited = true;
    this.#driveStep();
    this.#advance();
  }

  override block(timeout: number): void {
    if (this.step?.pending) this.step.block(timeout);
    this.#advance();
  }

  #driveStep(): void {
    if (this.step?.pending) this.step.drive();
  }

  #advance(): void {
    while (this.pending && !this.step?.pending && !this.#stepping) {
      this.#stepping = true;
      this.next();
      this.#stepping = false;
      if (this.#awaited) this.#driveStep();
      if (this.step?.pending) this.step.listen(() => soon(() => this.#advance()));
    }
  }
}

/** A task of one step, with another result. */
export function after<From, T>(step: Operation<From>, change: (result: From) => T): Operation<T> {
  function* steps(): Steps<T> {
    return change(yield* finished(step));
  }
  return new Task(step.group, step.label, steps());
}
