import type { Channel, Observer, Plan, Ticket } from '../../executor.js';
import type { Failure } from '../../failure.js';
import type { Call, Schedule } from '../../schedule.js';
import { byteRange, checkInteger, checkView, checkWaitOptions, USER_SLOTS } from '../arguments.js';
import { type Envelope, NO_SIGNATURE } from '../protocol/frame.js';
import { isOrderly } from '../protocol/router.js';
import { type Done, into, type Transfer } from '../protocol/transfer.js';
import { CollectiveQueue } from './collective-queue.js';
import type { Notice } from './notices.js';
import type { Operations } from './operations.js';
import { PortablePlan } from './plan.js';

/** The failures that say that the ranks in them are gone. */
const LOSSES: readonly Failure['kind'][] = ['died', 'silent', 'unreachable', 'protocol'];

export class PortableChannel implements Channel {
  readonly #collectives: CollectiveQueue;
  readonly #transfers = new Set<Transfer>();
  readonly #groupRanks: Map<number, number>;
  readonly #departed = new Set<number>();
  #failure: Failure | undefined;

  constructor(
    private readonly operations: Operations,
    private readonly id: number,
    private readonly members: readonly number[],
    private readonly closed: () => void,
  ) {
    this.#groupRanks = new Map(members.map((rank, index) => [rank, index]));
    this.#collectives = new CollectiveQueue(operations, id, members, (failure) => this.fail(failure));
  }

  compile(schedule: Schedule, call: Call): Plan {
    return new PortablePlan(schedule, call, this.members, this.operations.router.rank);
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
    if (!this.#failure) return this.#collectives.add(plan, bytes, factor, timeout, observer);
    observer.settle(this.#failure, -1, 0);
    return 0;
  }

  send(data: ArrayBufferView, peer: number, slot: number, timeout: number, observer: Observer): Ticket {
    checkView('data', data);
    const rank = this.#member(peer);
    const bytes = byteRange(data);
    return this.#transfer(slot, timeout, observer, (envelope, done) =>
      this.operations.router.send(rank, envelope, bytes, done),
    );
  }

  recv(
    data: ArrayBufferView,
    sources: number | readonly number[],
    slot: number,
    timeout: number,
    observer: Observer,
  ): Ticket {
    checkView('data', data);
    const ranks = sources === -1 ? this.members : [sources].flat().map((source) => this.#member(source));
    if (ranks.length === 0) throw new RangeError('sources must name at least one rank');
    const destination = into(byteRange(data));
    return this.#transfer(slot, timeout, observer, (envelope, done) =>
      this.operations.router.recv(ranks, envelope, destination, done, sources === -1),
    );
  }

  failure(): Failure | undefined {
    return this.#failure;
  }

  departed(): number[] {
    return [...this.#departed];
  }

  abort(reason: string): void {
    const { router } = this.operations;
    this.fail(router.failure('aborted', [router.rank], reason));
  }

  close(): void {
    if (this.#failure?.kind !== 'closed') {
      this.operations.tell(this.members, { type: 'leave', channel: this.id }, false);
      this.end(this.operations.router.failure('closed', [], ''));
    }
    this.closed();
  }

  #member(groupRank: number): number {
    return this.members[checkInteger('peer', groupRank, 0, this.members.length - 1)];
  }

  #transfer(
    slot: number,
    timeout: number,
    observer: Observer,
    start: (envelope: Envelope, done: Done) => Transfer,
  ): Ticket {
    checkInteger('slot', slot, 0, USER_SLOTS - 1);
    checkWaitOptions({ timeout });
    if (this.#failure) {
      observer.settle(this.#failure, -1, 0);
      return 0;
    }
    const { router } = this.operations;
    let forget: (() => void) | undefined;
    const envelope = { channel: this.id, sequence: 0, slot, signature: NO_SIGNATURE };
    const transfer = start(envelope, (failure, source, byteLength) => {
      forget?.();
      observer.settle(failure, this.#groupRanks.get(source) ?? -1, byteLength);
    });
    if (!router.isPending(transfer)) return 0;
    const expire = () => {
      const peers = router.peersOf(transfer);
      router.withdraw(transfer, router.failure('timeout', peers, `after ${timeout} ms`));
    };
    const { ticket, end } = this.operations.register(timeout, expire, (reason) =>
      router.withdraw(transfer, router.failure('cancelled', [router.rank], reason)),
    );
    this.#transfers.add(transfer);
    forget = () => {
      end();
      this.#transfers.delete(transfer);
    };
    return ticket;
  }

  /**
   * Fails the channel here and on every member. Each passes the failure on before it withdraws anything, so
   * that nobody sees a consequence, such as a member that leaves, ahead of the cause.
   *
   * @param hearsay - Another member found out, and has dialled the rest.
   */
  fail(failure: Failure, hearsay = false): void {
    if (this.#failure) return;
    const { router } = this.operations;
    this.#failure = failure;
    if (failure.kind !== 'closed' && failure.kind !== 'expelled') {
      this.operations.tell(this.members, { type: 'fail', channel: this.id, failure }, !hearsay);
    }
    this.#stop(failure);
    if (!hearsay || !LOSSES.includes(failure.kind)) return;
    for (const { rank } of failure.ranks) if (rank !== router.rank) router.lose(rank, failure);
  }

  /** Fails the channel on this rank alone. */
  end(failure: Failure): void {
    if (this.#failure) return;
    this.#failure = failure;
    this.#stop(failure);
  }

  #stop(failure: Failure): void {
    const { router } = this.operations;
    this.#collectives.end(failure);
    for (const transfer of this.#transfers) router.withdraw(transfer, failure);
    router.forgetChannel(this.id);
  }

  /** A member that has left in good order is no longer the channel's concern. */
  lost(peer: number, failure: Failure): void {
    if (isOrderly(failure) || this.operations.router.hasDeparted(this.id, peer)) return;
    if (this.#groupRanks.has(peer)) this.fail(failure);
  }

  admits(peer: number, { sequence, signature }: Envelope): boolean {
    if (!this.#groupRanks.has(peer)) return false;
    if (sequence > 0) this.#collectives.inspect(peer, sequence - 1, signature);
    return !this.#failure;
  }

  onNotice(peer: number, notice: Notice): void {
    if (!this.#groupRanks.has(peer)) return;
    if (notice.type === 'leave') this.#departed.add(peer);
    if (this.#failure) return;
    const { router } = this.operations;
    if (notice.type === 'leave') router.depart(this.id, peer);
    else if (notice.type === 'here') this.#collectives.answered(peer, notice.sequence, notice.report);
    else if (notice.type === 'fail') {
      const { kind, ranks, reporter, detail } = notice.failure;
      const accused = LOSSES.includes(kind) && ranks.some(({ rank }) => rank === router.rank);
      this.fail(accused ? router.failure('expelled', [reporter], detail) : notice.failure, true);
    } else {
      const { channel, sequence, signature } = notice;
      this.#collectives.compare(peer, sequence, signature);
      if (notice.type !== 'where' || this.#failure) return;
      const report = this.#collectives.report();
      this.operations.tell([peer], { type: 'here', channel, sequence, report }, false);
    }
  }
}
