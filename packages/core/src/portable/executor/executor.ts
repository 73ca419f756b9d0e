import type { Channel, Executor, PeerTraffic, Ticket } from '../../executor.js';
import type { Failure } from '../../failure.js';
import { checkInteger } from '../arguments.js';
import { FrameType, type Notice } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { PortableChannel } from './channel.js';
import { PendingOperations } from './pending-operations.js';
import { Polling } from './polling.js';
import { RecentChannels } from './recent-channels.js';

/** For how many channels that are not open here yet the notices are kept. */
const MOST_EARLY = 16_384;
/** How many closed channels are remembered. An older one is like one that was never opened. */
const MOST_CLOSED = 2 ** 18;

/** What one peer has said of a channel: the failure that reaches furthest, and that it has left. */
interface EarlyNotices {
  fail?: Notice;
  leave?: Notice;
}

/** The executor in TypeScript. */
export class PortableExecutor implements Executor {
  readonly #operations: PendingOperations;
  readonly #channels = new Map<number, PortableChannel>();
  /** How many collectives each had finished. */
  readonly #closed = new RecentChannels<number>(MOST_CLOSED);
  /** By peer. */
  readonly #early = new RecentChannels<Map<number, EarlyNotices>>(MOST_EARLY);
  readonly #polling: Polling;

  constructor(private readonly router: Router) {
    this.#operations = new PendingOperations(router.clock);
    this.#polling = new Polling(router, this.#operations);
    router.listener = {
      admits: ({ peer, envelope }) =>
        this.#channels.get(envelope.channel)?.admits(peer, envelope) ?? !this.#closed.has(envelope.channel),
      hasLeft: (peer, channel) => this.#channels.get(channel)?.hasLeft(peer) ?? false,
      onNotice: (peer, notice) => this.#onNotice(peer, notice),
      onMessageLost: (channel, detail) => this.#channels.get(channel)?.abortNext(detail),
      onLoss: (peer, failure) => {
        for (const channel of this.#channels.values()) channel.onLoss(peer, failure);
      },
      onClose: () => {
        for (const channel of this.#channels.values()) channel.close();
      },
    };
  }

  get timeoutsHeld(): boolean {
    return this.#operations.held;
  }

  openChannel(id: number, ranks: readonly number[]): Channel {
    const { router } = this;
    checkInteger('id', id, 1);
    if (this.#channels.has(id) || this.#closed.has(id)) throw new RangeError(`Channel ${id} was used before`);
    const members = ranks.map((rank) => checkInteger('A member', rank, 0, router.size - 1));
    if (new Set(members).size < members.length || !members.includes(router.rank)) {
      throw new RangeError(`The members must all differ and include rank ${router.rank}, but got ${members}`);
    }
    const unregister = (finished: number) => {
      if (this.#channels.get(id) !== channel) return false;
      this.#closed.add(id, finished);
      return this.#channels.delete(id);
    };
    const channel: PortableChannel = new PortableChannel(router, this.#operations, id, members, unregister);
    this.#channels.set(id, channel);
    router.link.opened?.(members);
    if (router.closed) channel.close();
    for (const [peer, { fail, leave }] of this.#early.take(id) ?? []) {
      for (const notice of [fail, leave]) if (notice) this.#onNotice(peer, notice);
    }
    for (const { peer, loss } of members.map((rank) => router.pair(rank))) {
      if (loss) channel.onLoss(peer, loss);
    }
    return channel;
  }

  #onNotice(peer: number, notice: Notice): void {
    const { type, channel, sequence } = notice;
    if (this.#channels.has(channel)) this.#channels.get(channel)!.onNotice(peer, notice);
    else if (type === FrameType.fail || type === FrameType.leave) {
      if (!this.#closed.has(channel)) this.#keep(peer, notice);
    } else if (type !== FrameType.status && this.#closed.has(channel)) {
      // The peer may have opened the channel after it forgot that this rank had left.
      this.router.notify([peer], FrameType.leave, { channel, sequence: this.#closed.get(channel) });
    } else if (type === FrameType.query) this.router.notify([peer], FrameType.status, { channel, sequence });
  }

  /** Keeps a `fail` or a `leave` for a channel that may be opened later, or never. */
  #keep(peer: number, notice: Notice): void {
    const { channel, sequence } = notice;
    // No executor has the channel 0, and its messages are those of the buffers.
    if (channel === 0) return;
    if (!this.#early.has(channel)) {
      const forgotten = this.#early.add(channel, new Map());
      if (forgotten !== undefined) this.router.mailbox.dropChannel(forgotten, 0);
    }
    const byPeer = this.#early.get(channel)!;
    const notices = byPeer.get(peer) ?? {};
    byPeer.set(peer, notices);
    if (notice.type === FrameType.leave) notices.leave = notice;
    else if (sequence < (notices.fail?.sequence ?? Infinity)) notices.fail = notice;
  }

  drive(ticket: Ticket): void {
    this.#polling.await(ticket);
  }

  cancel(ticket: Ticket, reason: string): void {
    this.#operations.cancel(ticket, reason);
  }

  holdTimeouts(held: boolean): void {
    this.#operations.hold(held);
  }

  losses(): Failure[] {
    const ends = [...this.router.pairs.values()].flatMap(({ loss, gone }) => loss ?? gone ?? []);
    return ends.filter(({ kind }) => kind !== 'closed');
  }

  traffic(peer: number): PeerTraffic {
    const pair = this.router.pair(checkInteger('peer', peer, 0, this.router.size - 1));
    const { connected, bytesSent, bytesReceived } = pair;
    return { transport: this.router.link.name, connected, bytesSent, bytesReceived };
  }
}
