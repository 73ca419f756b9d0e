import type { Channel, Executor, PeerTraffic, Ticket } from '../../executor.js';
import type { Failure } from '../../failure.js';
import { checkInteger } from '../arguments.js';
import { FrameType, type Notice, ProtocolViolation } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { PortableChannel } from './channel.js';
import { PendingOperations } from './pending-operations.js';

/** How many notices one peer may have sent of channels that are not open here yet. */
const MOST_EARLY_NOTICES = 16_384;

/** The executor in TypeScript. */
export class PortableExecutor implements Executor {
  readonly #operations = new PendingOperations();
  readonly #channels = new Map<number, PortableChannel>();
  readonly #closedIds = new Set<number>();
  /** By peer. */
  readonly #earlyNotices = new Map<number, Notice[]>();

  constructor(private readonly router: Router) {
    router.listener = {
      admits: ({ peer, envelope }) =>
        this.#channels.get(envelope.channel)?.admits(peer, envelope) ??
        !this.#closedIds.has(envelope.channel),
      hasLeft: (peer, channel) => this.#channels.get(channel)?.hasLeft(peer) ?? false,
      onNotice: (peer, notice) => this.#onNotice(peer, notice),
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
    if (this.#channels.has(id) || this.#closedIds.has(id))
      throw new RangeError(`Channel ${id} was used before`);
    const members = ranks.map((rank) => checkInteger('A member', rank, 0, router.size - 1));
    if (new Set(members).size < members.length || !members.includes(router.rank)) {
      throw new RangeError(`The members must all differ and include rank ${router.rank}, but got ${members}`);
    }
    const unregister = () => this.#closedIds.add(id) && this.#channels.delete(id);
    const channel = new PortableChannel(router, this.#operations, id, members, unregister);
    this.#channels.set(id, channel);
    router.link.opened?.(members);
    if (router.closed) channel.close();
    for (const [peer, notices] of this.#earlyNotices) {
      this.#earlyNotices.set(peer, []);
      for (const notice of notices) this.#onNotice(peer, notice);
    }
    for (const { peer, loss } of members.map((rank) => router.pair(rank))) {
      if (loss) channel.onLoss(peer, loss);
    }
    return channel;
  }

  #onNotice(peer: number, notice: Notice): void {
    const { type, channel, sequence } = notice;
    if (this.#channels.has(channel)) this.#channels.get(channel)!.onNotice(peer, notice);
    else if (this.#closedIds.has(channel)) return;
    else if (type === FrameType.query) this.router.notify([peer], FrameType.status, { channel, sequence });
    else if (type === FrameType.fail || type === FrameType.leave) {
      const notices = this.#earlyNotices.get(peer) ?? [];
      if (notices.length === MOST_EARLY_NOTICES)
        throw new ProtocolViolation('it ends too many unknown channels');
      notices.push(notice);
      this.#earlyNotices.set(peer, notices);
    }
  }

  /** All progress is made by the event loop, so there is nothing to do here. */
  drive(): void {}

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
