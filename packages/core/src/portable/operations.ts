import type { Ticket } from '../executor.js';
import type { Switchboard } from '../messaging/switchboard.js';
import { Clock } from './clock.js';
import { encodeNote, type Note } from './notes.js';

/** What the channels of one executor share. */
export class Operations {
  readonly clock = new Clock();
  readonly #cancellers = new Map<Ticket, (reason: string) => void>();
  #lastTicket = 0;

  constructor(readonly board: Switchboard) {}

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
  tell(peers: readonly number[], note: Note, dial: boolean): void {
    const payload = encodeNote(note);
    for (const peer of peers) {
      if (peer === this.board.rank) continue;
      this.board.line(peer).note(payload);
      if (dial) this.board.need(peer);
    }
  }
}
