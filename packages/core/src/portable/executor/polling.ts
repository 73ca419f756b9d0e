import type { Ticket } from '../../executor.js';
import type { Router } from '../protocol/router.js';
import type { PendingOperations } from './pending-operations.js';

/** For how many milliseconds without a frame it goes on. */
const PATIENCE = 0.25;
const MOST_SKIPPED = 256;

/**
 * Keeps the event loop turning while an awaited operation makes progress, since falling asleep and being woken takes
 * longer than a small exchange. Each time that it is in vain, it sits out twice as many operations as before.
 */
export class Polling {
  #ticket: Ticket = 0;
  #turning = false;
  #frames = 0;
  #until = 0;
  #penalty = 0;
  #skips = 0;

  constructor(
    private readonly router: Router,
    private readonly operations: PendingOperations,
  ) {}

  await(ticket: Ticket): void {
    if (!this.router.link.mayPoll?.() || --this.#skips >= 0) return;
    this.#skips = 0;
    this.#ticket = ticket;
    this.#until = performance.now() + PATIENCE;
    if (!this.#turning) setImmediate(this.#turn);
    this.#turning = true;
  }

  readonly #turn = (): void => {
    const now = performance.now();
    const { framesReceived } = this.router;
    const pending = this.operations.has(this.#ticket);
    if (framesReceived !== this.#frames) {
      this.#frames = framesReceived;
      this.#until = now + PATIENCE;
      this.#penalty *= 7 / 8;
    } else if (pending && now > this.#until) {
      this.#penalty = Math.min(2 * this.#penalty + 1, MOST_SKIPPED);
      this.#skips = Math.floor(this.#penalty);
    }
    this.#turning = pending && now <= this.#until;
    if (this.#turning) setImmediate(this.#turn);
  };
}
