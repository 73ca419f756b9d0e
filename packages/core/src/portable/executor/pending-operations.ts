import type { Ticket } from '../../executor.js';
import type { Clock, Timer } from '../timer.js';

interface Operation {
  /** Milliseconds until its deadline, when its clock last stood. */
  left: number;
  timer: Timer | undefined;
  readonly expire: () => void;
  readonly cancel: (reason: string) => void;
}

/** The tickets and deadlines of one executor's operations. */
export class PendingOperations {
  readonly #operations = new Map<Ticket, Operation>();
  #lastTicket = 0;
  #holds = 0;

  constructor(private readonly clock: Clock) {}

  get held(): boolean {
    return this.#holds > 0;
  }

  add(timeout: number, expire: () => void, cancel: (reason: string) => void): Ticket {
    const operation = { left: timeout, timer: undefined, expire, cancel };
    this.#operations.set(++this.#lastTicket, operation);
    if (!this.held) this.#runClock(operation);
    return this.#lastTicket;
  }

  has(ticket: Ticket): boolean {
    return this.#operations.has(ticket);
  }

  delete(ticket: Ticket): void {
    this.#operations.get(ticket)?.timer?.stop();
    this.#operations.delete(ticket);
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.get(ticket)?.cancel(reason);
  }

  hold(held: boolean): void {
    if (held ? this.#holds++ > 0 : this.#holds === 0 || --this.#holds > 0) return;
    for (const operation of this.#operations.values()) {
      operation.timer?.stop();
      if (held) operation.left = operation.timer!.left;
      else this.#runClock(operation);
    }
  }

  #runClock(operation: Operation): void {
    operation.timer = this.clock.start(operation.left, operation.expire, true);
  }
}
