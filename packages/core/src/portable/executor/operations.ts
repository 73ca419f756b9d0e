import type { Ticket } from '../../executor.js';
import type { Router } from '../protocol/router.js';
import { Clock } from './clock.js';
import { encodeNotice, type Notice } from './notices.js';

/** What the channels of one executor share. */
export class Operations {
  readonly clock = new Clock();
  readonly #cancellers = new Map<Ticket, (reason: string) => void>();
  #lastTicket = 0;

  constructor(readonly router: Router) {}

  /** Gives a pending operation a ticket and a deadline, until `end` is called. */
  register(timeout: number, expire: () => void, cancel: (reason: string) => void) {
    const ticket = ++this.#lastTicket;
    const stopClock = this.clock.set(timeout, expire);
    this.#cancellers.set(ticket, cancel);
    const end = () => {
      stopClock();
      this.#cancellers.delete(ticket);
    };
    return { ticket, end };
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#cancellers.get(ticket)?.(reason);
  }

  /** @param dial - Whether it is worth making a connection for. If not, it waits for one. */
  tell(peers: readonly number[], notice: Notice, dial: boolean): void {
    const payload = encodeNotice(notice);
    for (const peer of peers) {
      if (peer === this.router.rank) continue;
      this.router.pair(peer).notice(payload);
      if (dial) this.router.need(peer);
    }
  }
}
