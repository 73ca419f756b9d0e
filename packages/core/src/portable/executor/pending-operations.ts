import type { Ticket } from '../../executor.js';
import { startTimer } from '../timer.js';

interface Operation {
  /** Milliseconds until its deadline, counted from `since`. */
  left: number;
  since: number;
  stopTimer?(): void;
  readonly expire: () => void;
  readonly cancel: (reason: string) => void;
}

/** The tickets and deadlines of one executor's operations. */
export class PendingOperations {
  readonly #operations = new Map<Ticket, Operation>();
  #lastTicket = 0;
  #holds = 0;

  get held(): boolean {
    return this.#holds > 0;
  }

  add(timeout: number, expire: () => void, cancel: (reason: string) => void): Ticket {
    const operation = { left: timeout, since: 0, expire, cancel };
    this.#operations.set(++this.#lastTicket, operation);
    if (!this.held) this.#runClock(operation);
    return this.#lastTicket;
  }

  delete(ticket: Ticket): void {
    this.#operations.get(ticket)?.stopTimer?.();
    this.#operations.delete(ticket);
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.get(ticket)?.cancel(reason);
  }

  hold(held: boolean): void {
    if (held ? this.#holds++ > 0 : this.#holds === 0 || --this.#holds > 0) return;
    for (const operation of this.#operations.values()) {
      operation.stopTimer?.();
      if (held) operation.left -= performance.now() - operation.since;
      else this.#runClock(operation);
    }
  }

  #runClock(operation: Operation): void {
    operation.since = performance.now();
    operation.stopTimer = startTimer(operation.left, operation.expire);
  }
}
