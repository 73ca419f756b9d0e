import { type Issuer, type Label, Operation } from './operation.js';
import type { Steps, Task } from './task.js';

/** A task's place in {@link Turns}. */
export interface Turn {
  task?: Task<unknown>;
  wait?: Operation<void>;
  /** Set when the task is done. It is called once those before it are too. */
  end?: () => void;
  next?: Turn;
}

/** Succeeds when it is a task's turn. */
class Wait extends Operation<void> {
  constructor(
    group: Issuer,
    label: Label,
    private readonly current: () => Task<unknown> | undefined,
  ) {
    super(group, label, undefined, undefined);
  }

  override drive(): void {}

  override block(timeout: number): void {
    if (timeout > 0) this.current()?.block(timeout);
  }
}

/** Lets tasks do their last steps one after the other, in the order of their calls. */
export class Turns {
  #first: Turn | undefined;
  #last: Turn | undefined;

  /** Puts a task last in line. Its steps must call {@link leave}, however they end. */
  enter<T>(start: (turn: Turn) => Task<T>): Task<T> {
    const turn: Turn = {};
    if (this.#first) this.#last!.next = turn;
    else this.#first = turn;
    this.#last = turn;
    const task = start(turn);
    turn.task = task;
    return turn === this.#first ? task.enlist() : task;
  }

  /** Waits until all tasks before it have left, or the signal aborts. */
  *wait(turn: Turn, group: Issuer, label: Label, signal: AbortSignal | undefined): Steps<void> {
    if (turn === this.#first) return;
    const wait = new Wait(group, label, () => this.#first?.task).claim();
    turn.wait = wait;
    if (signal) wait.watch(signal, () => wait.fail(signal.reason));
    yield wait;
    wait.result();
  }

  leave(turn: Turn, inItsTurn: () => void): void {
    turn.end = inItsTurn;
    for (; this.#first?.end; this.#first = this.#first.next) this.#first.end();
    if (!this.#first) this.#last = undefined;
    this.#first?.task?.enlist();
    this.#first?.wait?.succeed();
  }
}
