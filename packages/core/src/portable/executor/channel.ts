import type { Channel, MessageObserver, Observer, Plan, Ticket } from '../../executor.js';
import type { Failure } from '../../failure.js';
import type { Call, Schedule } from '../../schedule.js';
import { byteRange, checkInteger, checkWaitOptions, USER_SLOTS } from '../arguments.js';
import { type Envelope, FrameType, type Notice, pointEnvelope } from '../protocol/frame.js';
import { isLoss, type Router } from '../protocol/router.js';
import { Incoming, Outgoing, type Transfer } from '../protocol/transfer.js';
import { startWakefulTimer } from '../timer.js';
import { CollectiveQueue } from './collective-queue.js';
import type { PendingOperations } from './pending-operations.js';
import { PortablePlan } from './plan.js';

/** A rank that dies right after a collective has done its part, so the others get this long to finish it. */
const GRACE = 300;

/** One group's operations, and how far a failure reaches among them. */
export class PortableChannel implements Channel {
  readonly #collectives: CollectiveQueue;
  readonly #groupRanks: Map<number, number>;
  #failure: Failure | undefined;
  /** The first collective that fails. Earlier ones may be what a slower rank is still in, and run to their end. */
  #failingFrom = Infinity;
  /** Repeats to a member the last notice of the failure. */
  #remind: ((peer: number) => void) | undefined;

  /** @param unregister - Is told how many collectives have finished, and says whether the channel was still open. */
  constructor(
    private readonly router: Router,
    private readonly operations: PendingOperations,
    private readonly id: number,
    private readonly members: readonly number[],
    private readonly unregister: (finished: number) => boolean,
  ) {
    this.#groupRanks = new Map(members.map((rank, index) => [rank, index]));
    this.#collectives = new CollectiveQueue(router, operations, id, members, this.#fail.bind(this));
  }

  compile(schedule: Schedule, call: Call): Plan {
    return new PortablePlan(schedule, call, this.members, this.router.rank);
  }

  run(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    if (!(plan instanceof PortablePlan) || plan.ranks !== this.members) {
      throw new TypeError('A plan runs only on the channel that compiled it');
    }
    checkWaitOptions({ timeout });
    const bytes = plan.bind(arrays, factor);
    const { entered } = this.#collectives;
    if (entered < this.#failingFrom) this.#failIfDeserted(entered + 1);
    if (entered >= this.#failingFrom) return this.#refuse(observer);
    return this.#collectives.add(plan, bytes, factor, timeout, observer);
  }

  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket {
    const transfer = new Outgoing('send', this.#member(peer), this.#envelope(slot), byteRange(data));
    return this.#transfer(transfer, timeout, observer);
  }

  recv(
    data: ArrayBufferView,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    return this.#transfer(this.#receive(sources, slot, byteRange(data)), timeout, observer);
  }

  recvUnsized(
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: MessageObserver,
  ): Ticket {
    const receive = this.#receive(sources, slot);
    return this.#transfer(receive, timeout, {
      settle(failure, source, byteLength) {
        if (!failure) observer.take(receive.message!);
        observer.settle(failure, source, byteLength);
      },
    });
  }

  failure(): Failure | undefined {
    return this.#failure;
  }

  departed(): number[] {
    return [...this.#collectives.departed.keys()];
  }

  abort(reason: string): void {
    this.#collectives.abort(reason, this.#collectives.finished);
  }

  abortNext(reason: string): void {
    this.#collectives.abort(reason, this.#collectives.entered);
  }

  close(): void {
    if (!this.unregister(this.#collectives.finished)) return;
    const { router, id: channel } = this;
    const closed = router.closed ?? router.failure('closed', [], '');
    router.notify(this.members, FrameType.leave, { channel, sequence: this.#collectives.finished });
    this.#failHere(closed, 0);
    this.#failure = closed;
  }

  #member(groupRank: number): number {
    return this.members[checkInteger('peer', groupRank, 0, this.members.length - 1)];
  }

  #refuse(observer: Observer): Ticket {
    observer.settle(this.#failure, -1, 0);
    return 0;
  }

  #envelope(slot: number): Envelope {
    return pointEnvelope(this.id, checkInteger('slot', slot, 0, USER_SLOTS - 1));
  }

  #receive(sources: number | readonly number[], slot: number, data?: Uint8Array): Incoming {
    const ranks = sources === -1 ? this.members : [sources].flat().map((source) => this.#member(source));
    if (ranks.length === 0) throw new RangeError('sources must name at least one rank');
    return new Incoming(sources === -1 ? 'recvAny' : 'recv', ranks, this.#envelope(slot), data);
  }

  #transfer(transfer: Transfer, timeout: number, observer: Observer): Ticket {
    checkWaitOptions({ timeout });
    if (this.#failure) return this.#refuse(observer);
    const { router, operations } = this;
    const late = () => router.failure('timeout', router.peersOf(transfer), `after ${timeout} ms`);
    const cancel = (reason: string) =>
      router.withdraw(transfer, router.failure('cancelled', [router.rank], reason));
    const ticket = operations.add(timeout, () => router.withdraw(transfer, late()), cancel);
    router.start(transfer, (failure, source, byteLength) => {
      operations.delete(ticket);
      observer.settle(failure, this.#groupRanks.get(source) ?? -1, byteLength);
    });
    return transfer.pending ? ticket : 0;
  }

  /**
   * Fails the channel on every member, from one collective on. Each passes the failure on before it withdraws
   * anything, so that nobody sees a consequence, such as a member that leaves, ahead of the cause.
   */
  #fail(cause: Failure, from: number): void {
    if (from >= this.#failingFrom) return;
    const { router, id: channel } = this;
    let failure = this.#explain(cause);
    if (failure.kind === 'closed') failure = router.failure('left', [router.rank], 'it closed first');
    if (failure.kind !== 'expelled') {
      const tell = (peers: readonly number[]) =>
        router.notify(peers, FrameType.fail, { channel, sequence: from }, failure);
      this.#remind = (peer) => tell([peer]);
      tell(this.members);
    }
    this.#failHere(cause, from);
  }

  #failHere(cause: Failure, from: number): void {
    if (from >= this.#failingFrom) return;
    const failure = this.#explain(cause);
    this.#failure = failure;
    this.#failingFrom = from;
    this.#collectives.end(failure, from);
    if (isLoss(failure) && this.#collectives.running)
      startWakefulTimer(GRACE, () => this.#failHere(failure, 0));
  }

  /** What follows from the loss of a rank is put down to that loss. */
  #explain(cause: Failure): Failure {
    return this.#failure && isLoss(this.#failure) ? this.#failure : cause;
  }

  /** Fails the channel if a member has left before it had finished this many collectives. */
  #failIfDeserted(count: number): void {
    for (const [peer, finished] of this.#collectives.departed) {
      if (finished >= count) continue;
      const detail = `it closed the group after ${finished} collectives`;
      this.#fail(this.router.failure('left', [peer], detail), finished);
    }
  }

  hasLeft(peer: number): boolean {
    return this.#collectives.departed.has(peer);
  }

  /** A member that has left in good order is no longer the channel's concern. */
  onLoss(peer: number, failure: Failure): void {
    if (!this.#groupRanks.has(peer) || this.hasLeft(peer)) return;
    // The router tells every member of the loss, once it has a connection to it.
    if (failure.reporter === this.router.rank) this.router.need(this.members.filter((rank) => rank !== peer));
    const { finished, running } = this.#collectives;
    this.#failHere(failure, finished + (running ? 1 : 0));
  }

  admits(peer: number, { sequence, signature }: Envelope): boolean {
    if (!this.#groupRanks.has(peer)) return false;
    if (sequence === 0) return !this.#failure;
    this.#collectives.inspect(peer, sequence - 1, signature);
    return sequence - 1 < this.#failingFrom;
  }

  onNotice(peer: number, notice: Notice): void {
    if (!this.#groupRanks.has(peer)) return;
    if (notice.failure) this.#fail(notice.failure, notice.sequence);
    else if (notice.type !== FrameType.leave) {
      // A member that waits in a collective that has failed may have opened the channel after it forgot the notice.
      if (notice.type !== FrameType.status && notice.sequence >= this.#failingFrom) this.#remind?.(peer);
      this.#collectives.onNotice(peer, notice);
    } else if (!this.hasLeft(peer)) {
      this.#collectives.departed.set(peer, notice.sequence);
      this.#failIfDeserted(this.#collectives.entered);
      this.router.depart(this.id, peer);
    }
  }
}
