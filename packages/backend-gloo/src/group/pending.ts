import type { Observer, Ticket } from '@allranks/core';
import type { Fault } from '../wire/transfer.js';

const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * `setTimeout` for any delay, which keeps the process alive. Gives the function that stops it. Input is read before
 * `expire` is called: after a blocked event loop, what was waited for may be in it.
 */
export function after(delay: number, expire: () => void): () => void {
  let stopped = false;
  let timer: NodeJS.Timeout;
  const wait = (left: number) => {
    const next = () =>
      left > LONGEST_DELAY ? wait(left - LONGEST_DELAY) : setImmediate(() => stopped || expire());
    timer = setTimeout(next, Math.min(left, LONGEST_DELAY));
  };
  wait(delay);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/** An operation that can be ended from outside. */
export interface Endable {
  timeOut(): void;
  cancel(fault: Fault): void;
}

/** Ends an operation, unless it has ended. */
export type Settle = (fault?: Fault, source?: number, byteLength?: number) => void;

/** A group's operations that have not settled, with their tickets and clocks. */
export class Pending {
  readonly #operations = new Map<Ticket, Endable>();
  #lastTicket = 0;

  /** @param ranks - The members' global ranks. */
  constructor(
    private readonly rank: number,
    private readonly ranks: readonly number[],
  ) {}

  /** `begin` starts the operation, and may settle it. */
  start(timeout: number, observer: Observer, begin: (settle: Settle) => Endable): Ticket {
    const ticket = ++this.#lastTicket;
    let settled = false;
    let stopClock: (() => void) | undefined;
    const operation = begin((fault, source = 0, byteLength = 0) => {
      if (settled) return;
      settled = true;
      stopClock?.();
      this.#operations.delete(ticket);
      observer.settle(fault && this.failureOf(fault), source, byteLength);
    });
    if (settled) return 0;
    this.#operations.set(ticket, operation);
    stopClock = after(timeout, () => operation.timeOut());
    return ticket;
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.get(ticket)?.cancel({ kind: 'cancelled', ranks: [this.rank], detail: reason });
  }

  failureOf({ kind, ranks, detail }: Fault) {
    return {
      kind,
      detail,
      reporter: this.ranks[this.rank],
      ranks: ranks.map((each) => ({ rank: this.ranks[each] })),
    };
  }
}
