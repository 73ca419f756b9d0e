import type { Channel, Executor, PeerTraffic, Ticket } from '../../executor.js';
import type { Failure } from '../../failure.js';
import { checkInteger } from '../arguments.js';
import { ProtocolViolation } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { PortableChannel } from './channel.js';
import { decodeNotice, type Notice } from './notices.js';
import { Operations } from './operations.js';

/** How many channels that are not open here one peer may have failed or left. */
const MOST_EARLY_NOTES = 4096;

/** What one peer has said of a channel that is not open here, in the order in which it counts. */
type EarlyNotes = { readonly fail?: Notice; readonly leave?: Notice };

/** The executor in TypeScript, on a router. */
export class PortableExecutor implements Executor {
  readonly #router: Router;
  readonly #operations: Operations;
  readonly #channels = new Map<number, PortableChannel>();
  readonly #closedIds = new Set<number>();
  /** By peer, then by channel. */
  readonly #earlyNotes = new Map<number, Map<number, EarlyNotes>>();
  readonly #opened: ((members: readonly number[]) => void) | undefined;

  /** @param opened - Is told the members of each new channel. */
  constructor(router: Router, opened?: (members: readonly number[]) => void) {
    this.#router = router;
    this.#opened = opened;
    this.#operations = new Operations(router);
    router.listener = {
      admits: (peer, envelope) =>
        this.#channels.get(envelope.channel)?.admits(peer, envelope) ??
        !this.#closedIds.has(envelope.channel),
      onNotice: (peer, payload) => this.#onNotice(peer, decodeNotice(payload, router.size)),
      lost: (peer, failure) => {
        for (const channel of this.#channels.values()) channel.lost(peer, failure);
      },
      closed: () => {
        for (const channel of this.#channels.values()) channel.end(router.closed!);
      },
    };
  }

  openChannel(id: number, ranks: readonly number[]): Channel {
    const router = this.#router;
    checkInteger('id', id, 1, Number.MAX_SAFE_INTEGER);
    if (this.#channels.has(id) || this.#closedIds.has(id))
      throw new RangeError(`Channel ${id} was used before`);
    const members = ranks.map((rank) => checkInteger('A member', rank, 0, router.size - 1));
    if (new Set(members).size < members.length || !members.includes(router.rank)) {
      throw new RangeError(`The members must all differ and include rank ${router.rank}, but got ${members}`);
    }
    const channel = new PortableChannel(this.#operations, id, members, () => {
      this.#channels.delete(id);
      this.#closedIds.add(id);
    });
    this.#channels.set(id, channel);
    this.#opened?.(members);
    if (router.closed) channel.end(router.closed);
    for (const [peer, notices] of this.#earlyNotes) {
      const { fail, leave } = notices.get(id) ?? {};
      notices.delete(id);
      for (const notice of [fail, leave]) if (notice) channel.onNotice(peer, notice);
    }
    for (const { peer, gone } of members.map((rank) => router.pair(rank))) {
      if (gone) channel.lost(peer, gone);
    }
    return channel;
  }

  #onNotice(peer: number, notice: Notice): void {
    const channel = this.#channels.get(notice.channel);
    if (channel) channel.onNotice(peer, notice);
    else if (this.#closedIds.has(notice.channel)) return;
    else if (notice.type === 'where') {
      const report = { rank: this.#router.rank, entered: 0, finished: 0 };
      this.#operations.tell(
        [peer],
        { type: 'here', channel: notice.channel, sequence: notice.sequence, report },
        false,
      );
    } else if (notice.type === 'fail' || notice.type === 'leave') {
      const notices = this.#earlyNotes.get(peer) ?? new Map<number, EarlyNotes>();
      this.#earlyNotes.set(
        peer,
        notices.set(notice.channel, { ...notices.get(notice.channel), [notice.type]: notice }),
      );
      if (notices.size > MOST_EARLY_NOTES)
        throw new ProtocolViolation('it ended too many channels unknown here');
    }
  }

  /** All progress is made by the event loop, so there is nothing to do here. */
  drive(): void {}

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.cancel(ticket, reason);
  }

  holdTimeouts(held: boolean): void {
    this.#operations.clock.hold(held);
  }

  losses(): Failure[] {
    return this.#router.losses();
  }

  traffic(peer: number): PeerTraffic {
    const pair = this.#router.pair(checkInteger('peer', peer, 0, this.#router.size - 1));
    const { connected, bytesSent, bytesReceived } = pair;
    return { transport: this.#router.link.name, connected, bytesSent, bytesReceived };
  }
}
