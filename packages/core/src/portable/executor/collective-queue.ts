import type { Observer, Ticket } from '../../executor.js';
import type { Failure, RankReport } from '../../failure.js';
import type { Signature } from '../../schedule.js';
import { startWakefulTimer } from '../timer.js';
import type { Operations } from './operations.js';
import type { PortablePlan } from './plan.js';
import { ScheduleRun } from './schedule-run.js';

/** A collective that has waited this long shows its call to those it waits for, and again at each double. */
const FIRST_PROBE = 250;
const SLOWEST_PROBE = 4000;
/** How long the members have to say where they are, after a timeout. */
const ROLL_CALL = 3000;
/** How many finished calls are remembered, to compare with those of ranks that are behind. */
const HISTORY = 4096;

interface Collective {
  readonly run: ScheduleRun;
  readonly observer: Observer;
  end?(): void;
}

interface RollCall {
  readonly sequence: number;
  readonly timeout: number;
  readonly reports: Map<number, RankReport>;
  readonly stop: () => void;
}

/** One channel's collectives: runs them in order, and finds out why one does not end. */
export class CollectiveQueue {
  #entered = 0;
  #finished = 0;
  readonly #pending = new Map<number, Collective>();
  readonly #signatures = new Map<number, Signature>();
  readonly #rollCalls = new Map<number, RollCall>();
  #started = 0;
  #starting = false;
  #stopProbing: (() => void) | undefined;

  /** @param fail - Fails the channel, which calls {@link end}. */
  constructor(
    private readonly operations: Operations,
    private readonly channel: number,
    private readonly members: readonly number[],
    private readonly fail: (failure: Failure) => void,
  ) {}

  add(plan: PortablePlan, arrays: Uint8Array[], factor: number, timeout: number, observer: Observer): Ticket {
    const { router } = this.operations;
    const sequence = this.#entered++;
    const done = (failure?: Failure) => this.#finish(sequence, failure);
    const run = new ScheduleRun(router, this.channel, sequence, plan, arrays, factor, done);
    const collective: Collective = { run, observer };
    this.#pending.set(sequence, collective);
    this.#signatures.set(sequence, plan.call.signature);
    for (const { pair, header } of router.mailbox.heldFor(this.channel, sequence + 1)) {
      this.compare(pair.peer, sequence, header.signature);
    }
    this.#startNext();
    if (!this.#pending.has(sequence)) return 0;
    const { ticket, end } = this.operations.register(
      timeout,
      () => this.#callRoll(sequence, timeout),
      (reason) => this.fail({ ...router.failure('aborted', [router.rank], reason), sequence }),
    );
    collective.end = end;
    return ticket;
  }

  end(failure: Failure): void {
    this.#stopProbing?.();
    for (const { stop } of this.#rollCalls.values()) stop();
    this.#rollCalls.clear();
    const pending = [...this.#pending.values()];
    this.#pending.clear();
    for (const { run, observer, end } of pending) {
      run.stop(failure);
      end?.();
      observer.settle(failure, -1, 0);
    }
  }

  #startNext(): void {
    if (this.#starting) return;
    this.#starting = true;
    while (this.#started === this.#finished && this.#pending.has(this.#started)) {
      const sequence = this.#started++;
      this.#pending.get(sequence)!.run.start();
      if (this.#pending.has(sequence)) this.#probeAfter(FIRST_PROBE, sequence);
    }
    this.#starting = false;
  }

  #finish(sequence: number, failure?: Failure): void {
    const { router } = this.operations;
    const [stray] = router.mailbox.heldFor(this.channel, sequence + 1);
    if (failure?.kind === 'mismatch') {
      const peer = failure.ranks.find(({ rank }) => rank !== router.rank)!.rank;
      this.#mismatch(peer, sequence, this.#signatures.get(sequence)!, failure.detail);
    } else if (failure) {
      // For the members, a collective's transfer that was withdrawn is an abort.
      this.fail({ ...failure, kind: failure.kind === 'cancelled' ? 'aborted' : failure.kind, sequence });
    } else if (stray) this.#stray(stray.pair.peer, sequence, stray.header.signature);
    else {
      const { observer, end } = this.#pending.get(sequence)!;
      this.#pending.delete(sequence);
      this.#finished++;
      this.#signatures.delete(sequence - HISTORY);
      this.#stopProbing?.();
      this.#rollCalls.get(sequence)?.stop();
      this.#rollCalls.delete(sequence);
      end?.();
      observer.settle(undefined, -1, 0);
      this.#startNext();
    }
  }

  /** Fails the channel if a peer's call is known to differ from this rank's. */
  compare(peer: number, sequence: number, signature: Signature): void {
    const own = this.#signatures.get(sequence);
    if (own?.some((word, at) => word !== signature[at])) this.#mismatch(peer, sequence, signature, '');
  }

  /** Checks a message on arrival, whether or not a receive is posted for it. */
  inspect(peer: number, sequence: number, signature: Signature): void {
    this.compare(peer, sequence, signature);
    if (sequence < this.#finished) this.#stray(peer, sequence, signature);
  }

  #stray(peer: number, sequence: number, signature: Signature): void {
    const detail = `rank ${peer} sent a message that rank ${this.operations.router.rank} has no step for`;
    this.#mismatch(peer, sequence, signature, detail);
  }

  #mismatch(peer: number, sequence: number, signature: Signature, detail: string): void {
    const { rank } = this.operations.router;
    const ranks = [
      { rank, signature: this.#signatures.get(sequence) },
      { rank: peer, signature },
    ].sort((a, b) => a.rank - b.rank);
    this.fail({ kind: 'mismatch', reporter: rank, sequence, ranks, detail });
  }

  /** Ranks whose calls differ may all be waiting to receive, so that no message ever shows it. */
  #probeAfter(delay: number, sequence: number): void {
    this.#stopProbing = this.operations.clock.set(delay, () => {
      const signature = this.#signatures.get(sequence)!;
      const awaited = this.#pending.get(sequence)!.run.awaited();
      this.#probeAfter(Math.min(2 * delay, SLOWEST_PROBE), sequence);
      this.operations.tell(awaited, { type: 'probe', channel: this.channel, sequence, signature }, true);
    });
  }

  /** Where this rank is. */
  report(): RankReport {
    const signature = this.#signatures.get(this.#entered - 1);
    return { rank: this.operations.router.rank, entered: this.#entered, finished: this.#finished, signature };
  }

  #callRoll(sequence: number, timeout: number): void {
    const { router, clock } = this.operations;
    const stop = startWakefulTimer(ROLL_CALL, () => this.#timeOut(rollCall), clock.set.bind(clock));
    const rollCall = { sequence, timeout, reports: new Map([[router.rank, this.report()]]), stop };
    this.#rollCalls.set(sequence, rollCall);
    const signature = this.#signatures.get(sequence)!;
    this.operations.tell(this.members, { type: 'where', channel: this.channel, sequence, signature }, true);
  }

  answered(peer: number, sequence: number, report: RankReport): void {
    const rollCall = this.#rollCalls.get(sequence);
    if (rollCall?.reports.set(peer, { ...report, rank: peer }).size === this.members.length) {
      this.#timeOut(rollCall);
    }
  }

  #timeOut({ sequence, timeout, reports }: RollCall): void {
    const reportOf = (rank: number) => reports.get(rank) ?? { rank };
    const absent = this.members.map(reportOf).filter(({ entered = 0 }) => entered <= sequence);
    const ranks = absent.length > 0 ? absent : this.#pending.get(this.#finished)!.run.awaited().map(reportOf);
    const reporter = this.operations.router.rank;
    this.fail({ kind: 'timeout', reporter, sequence, ranks, detail: `after ${timeout} ms` });
  }
}
