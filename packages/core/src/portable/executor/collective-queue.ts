import type { Observer, Ticket } from '../../executor.js';
import type { Failure, RankReport } from '../../failure.js';
import type { Signature } from '../../schedule.js';
import { FrameType, type Notice } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { startWakefulTimer, type Timer } from '../timer.js';
import type { PendingOperations } from './pending-operations.js';
import type { PortablePlan } from './plan.js';
import { ScheduleRun } from './schedule-run.js';

/** A collective that has waited this long shows its call to those it waits for, and again at each double. */
const FIRST_PROBE = 250;
const SLOWEST_PROBE = 4000;
/** How long the members have to say where they are, after a timeout. */
const INQUIRY_TIME = 3000;
/** How many finished calls are remembered at least, to compare with those of ranks that are behind. */
const HISTORY = 4096;

interface Collective {
  readonly run: ScheduleRun;
  readonly timeout: number;
  readonly observer: Observer;
  ticket: Ticket;
  nextProbe: Timer | undefined;
  /** Once it has timed out: where the members say that they are. */
  inquiry?: { readonly reports: Map<number, RankReport>; stop(): void };
}

/** One channel's collectives: runs them in order, and finds out why one does not end. */
export class CollectiveQueue {
  entered = 0;
  finished = 0;
  /** The members that have closed the channel, and how many collectives each had finished. */
  readonly departed = new Map<number, number>();
  readonly #pending = new Map<number, Collective>();
  /** Of the calls after the first `forgotten`. */
  readonly #signatures: Signature[] = [];
  #forgotten = 0;
  #started = 0;
  #starting = false;

  /** @param fail - Fails the channel from one collective on, which calls {@link end}. */
  constructor(
    private readonly router: Router,
    private readonly operations: PendingOperations,
    private readonly channel: number,
    private readonly members: readonly number[],
    private readonly fail: (failure: Failure, from: number) => void,
  ) {}

  get running(): boolean {
    return this.#pending.size > 0;
  }

  add(plan: PortablePlan, arrays: Uint8Array[], factor: number, timeout: number, observer: Observer): Ticket {
    const sequence = this.entered++;
    const done = (failure?: Failure) => this.#finish(sequence, failure);
    const run = new ScheduleRun(this.router, this.channel, sequence, plan, arrays, factor, done);
    const collective: Collective = { run, timeout, observer, ticket: 0, nextProbe: undefined };
    this.#pending.set(sequence, collective);
    this.#signatures.push(plan.call.signature);
    for (const { peer, envelope } of this.router.mailbox.arrivals.ofCollective(this.channel, sequence + 1)) {
      this.#compare(peer, sequence, envelope.signature);
    }
    this.#startNext();
    if (!this.#pending.has(sequence)) return 0;
    const cancel = (reason: string) => this.abort(reason, sequence);
    collective.ticket = this.operations.add(timeout, () => this.#inquire(sequence, collective), cancel);
    return collective.ticket;
  }

  abort(reason: string, from: number): void {
    this.fail(this.router.failure('aborted', [this.router.rank], reason), from);
  }

  /** Fails the pending sends and receives, and the collectives from one on. */
  end(failure: Failure, from: number): void {
    const failing: Collective[] = [];
    for (let sequence = Math.max(from, this.finished); this.#pending.has(sequence); sequence++) {
      const collective = this.#pending.get(sequence)!;
      collective.run.stopped = true;
      this.#pending.delete(sequence);
      failing.push(collective);
    }
    this.router.endChannel(this.channel, from, failure);
    for (const collective of failing) this.#settle(collective, failure);
  }

  #settle({ observer, ticket, nextProbe, inquiry }: Collective, failure?: Failure): void {
    nextProbe?.stop();
    inquiry?.stop();
    this.operations.delete(ticket);
    observer.settle(failure, -1, 0);
  }

  #startNext(): void {
    if (this.#starting) return;
    this.#starting = true;
    while (this.#started === this.finished && this.#pending.has(this.#started)) {
      const sequence = this.#started++;
      this.#pending.get(sequence)!.run.start();
      this.#probeAfter(FIRST_PROBE, sequence);
    }
    this.#starting = false;
  }

  #finish(sequence: number, failure?: Failure): void {
    const { router } = this;
    const stray = router.mailbox.arrivals.ofCollective(this.channel, sequence + 1).at(0);
    const collective = this.#pending.get(sequence)!;
    if (failure?.kind === 'mismatch') {
      const peer = failure.ranks.find(({ rank }) => rank !== router.rank)!.rank;
      this.#mismatch(peer, sequence, this.#signatureOf(sequence)!, failure.detail);
    } else if (failure) {
      // For the members, a collective's transfer that was withdrawn is an abort.
      this.fail(failure.kind === 'cancelled' ? { ...failure, kind: 'aborted' } : failure, sequence);
    } else if (stray) this.#stray(stray.peer, sequence, stray.envelope.signature);
    else {
      this.#pending.delete(sequence);
      this.finished++;
      if (this.finished - this.#forgotten === 2 * HISTORY) {
        this.#signatures.splice(0, HISTORY);
        this.#forgotten += HISTORY;
      }
      this.#settle(collective);
      this.#startNext();
    }
  }

  #signatureOf(sequence: number): Signature | undefined {
    return sequence < this.#forgotten ? undefined : this.#signatures[sequence - this.#forgotten];
  }

  /** Fails the channel if a peer's call is known to differ from this rank's. */
  #compare(peer: number, sequence: number, signature: Signature): void {
    const own = this.#signatureOf(sequence);
    if (own?.some((word, at) => word !== signature[at])) this.#mismatch(peer, sequence, signature, '');
  }

  /** Checks a message on arrival, whether or not a receive is posted for it. */
  inspect(peer: number, sequence: number, signature: Signature): void {
    this.#compare(peer, sequence, signature);
    if (sequence < this.finished) this.#stray(peer, sequence, signature);
  }

  #stray(peer: number, sequence: number, signature: Signature): void {
    const detail = `rank ${peer} sent a message that rank ${this.router.rank} has no step for`;
    this.#mismatch(peer, sequence, signature, detail);
  }

  #mismatch(peer: number, sequence: number, signature: Signature, detail: string): void {
    const { rank } = this.router;
    const ranks = [
      { rank, signature: this.#signatureOf(sequence) },
      { rank: peer, signature },
    ].sort((a, b) => a.rank - b.rank);
    this.fail({ kind: 'mismatch', reporter: rank, sequence, ranks, detail }, sequence);
  }

  /** Shows peers one of this rank's calls. */
  #show(peers: readonly number[], type: number, sequence: number): void {
    const signature = this.#signatureOf(sequence);
    this.router.notify(peers, type, { channel: this.channel, sequence, signature });
    this.router.need(peers);
  }

  /** Ranks whose calls differ may all be waiting to receive, so that no message ever shows it. */
  #probeAfter(delay: number, sequence: number): void {
    const collective = this.#pending.get(sequence);
    if (!collective) return;
    const probe = () => {
      this.#probeAfter(Math.min(2 * delay, SLOWEST_PROBE), sequence);
      this.#show(collective.run.awaited(), FrameType.probe, sequence);
    };
    collective.nextProbe = this.router.clock.start(delay, probe, false);
  }

  /** Asks the members where they are, and then fails the collective as timed out. */
  #inquire(sequence: number, collective: Collective): void {
    if (collective.inquiry) return;
    const stop = startWakefulTimer(INQUIRY_TIME, () => this.#timeOut(sequence, collective));
    const reports = [...this.departed].map(([rank, finished]) => ({ rank, entered: finished, finished }));
    collective.inquiry = { reports: new Map(reports.map((report) => [report.rank, report])), stop };
    this.#show(this.members, FrameType.query, sequence);
    this.#onReport(sequence, this.#report());
  }

  /** Where this rank is. */
  #report() {
    const { entered, finished } = this;
    return { rank: this.router.rank, entered, finished, signature: this.#signatureOf(entered - 1) };
  }

  /** Takes a `probe`, a `query` or a `status`. */
  onNotice(peer: number, { type, channel, sequence, signature, id: entered, size: finished }: Notice): void {
    if (type === FrameType.status) {
      this.#onReport(sequence, {
        rank: peer,
        entered,
        finished,
        signature: entered > 0 ? signature : undefined,
      });
      return;
    }
    this.#compare(peer, sequence, signature);
    if (type !== FrameType.query) return;
    const own = this.#report();
    const fields = { channel, sequence, signature: own.signature, id: own.entered, size: own.finished };
    this.router.notify([peer], FrameType.status, fields);
  }

  #onReport(sequence: number, report: RankReport): void {
    const collective = this.#pending.get(sequence);
    const answers = collective?.inquiry?.reports.set(report.rank, report).size;
    if (answers === this.members.length) this.#timeOut(sequence, collective!);
  }

  #timeOut(sequence: number, { timeout, inquiry }: Collective): void {
    const reports = this.members.map((rank) => inquiry!.reports.get(rank) ?? { rank });
    const ranks = reports.filter(({ entered = 0 }) => entered <= sequence);
    this.fail({ ...this.router.failure('timeout', [], `after ${timeout} ms`), sequence, ranks }, sequence);
  }
}
