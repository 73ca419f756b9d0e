import type {
  Call,
  Channel,
  Executor,
  Failure,
  GroupIdentity,
  Observer,
  Plan,
  Schedule,
  Ticket,
} from '@allranks/core';
import { CHECK } from '../call/kinds.js';
import { gateSchedule, notesSchedule, RADIX, type Splits, splitsOf } from './check-schedules.js';
import { Notes } from './notes.js';
import { pack, unpack } from './signature.js';

/** The collectives that one call becomes, and the gate's place among them. */
const STAGES = 3;
const GATE = 1;

const NOTES_SIGNATURE = pack({
  kind: CHECK,
  type: 0,
  op: 0,
  algorithmIndex: 0,
  uneven: false,
  root: 0,
  count: 0,
  hash: 0,
});

const UNHEEDED: Observer = { settle() {} };

class CheckedPlan implements Plan {
  constructor(
    readonly gate: Plan,
    readonly proper: Plan,
    readonly splits: Splits,
  ) {}

  release(): void {
    this.gate.release();
    this.proper.release();
  }
}

/** An exchange of notes that has not settled. */
interface Exchange {
  ticket: Ticket;
  /** Failures that wait for these notes to be worded. */
  readonly waiting: (() => void)[];
}

/**
 * Checks each collective before it runs. A call becomes three collectives, all queued at once: an exchange of
 * notes, which always matches; a gate with the call's signature, which fails unless all ranks agree; and the
 * call proper. So the executor keeps the order, and nothing waits for JavaScript. No rank passes a gate that
 * fails, so one buffer serves for the notes of all calls.
 */
export class CheckedChannel implements Channel {
  readonly send: Channel['send'];
  readonly recv: Channel['recv'];
  readonly abort: Channel['abort'];
  readonly abortNext: Channel['abortNext'];
  readonly departed: Channel['departed'];
  readonly #notes: Notes;
  readonly #notesPlan: Plan;
  readonly #filler = [new Uint8Array(RADIX), new Uint8Array(RADIX)];
  /** By the number of the call. */
  readonly #exchanges = new Map<number, Exchange>();
  #calls = 0;
  /** The call whose notes the buffer holds. */
  #noted = -1;

  constructor(
    private readonly inner: Channel,
    private readonly group: GroupIdentity,
    private readonly executor: Executor,
  ) {
    this.send = inner.send.bind(inner);
    this.recv = inner.recv.bind(inner);
    this.abort = inner.abort.bind(inner);
    this.abortNext = inner.abortNext?.bind(inner);
    this.departed = inner.departed?.bind(inner);
    this.#notes = new Notes(group);
    const schedule = notesSchedule(group.rank, group.ranks.length, this.#notes.noteBytes);
    this.#notesPlan = inner.compile(schedule, { elementType: 'uint8', signature: NOTES_SIGNATURE });
  }

  compile(schedule: Schedule, call: Call): Plan {
    const { signature } = call;
    // Where all ranks see all counts, the signature covers them.
    const splits = splitsOf(unpack(signature)?.uneven ? schedule.steps : []);
    const gate = gateSchedule(this.group.rank, this.group.ranks.length, splits);
    const proper = this.inner.compile(schedule, call);
    return new CheckedPlan(this.inner.compile(gate, { elementType: 'uint8', signature }), proper, splits);
  }

  /** The observer's `ticket` is changed if it must wait for something else than the call proper. */
  run(
    plan: Plan,
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer & { ticket?: Ticket },
  ): Ticket {
    const { gate, proper, splits } = plan as CheckedPlan;
    // The check names the call's arrays without touching them: an executor that refuses one then does so before
    // anything is queued.
    const named = [this.#notes.write(splits), this.#notes.all, ...this.#filler, ...arrays];
    const exchange = this.#exchangeNotes(named, timeout);
    const gateTicket = this.inner.run(gate, named, 1, timeout, UNHEEDED);
    let awaited: Exchange | undefined;
    const settle: Observer['settle'] = (failure, source, byteLength) => {
      const deliver = () => observer.settle(failure && this.#reword(failure), source, byteLength);
      if (failure?.kind === 'aborted') {
        // A signal cancels from the call proper on, which would leave its check waiting.
        queueMicrotask(() => {
          for (const ticket of [exchange.ticket, gateTicket]) {
            if (ticket !== 0) this.executor.cancel(ticket, failure.detail);
          }
        });
      }
      // The news of a mismatch can overtake the notes, which all ranks have sent by then.
      awaited = failure && this.#exchanges.get(stoppedCall(failure));
      if (!awaited) return deliver();
      awaited.waiting.push(deliver);
      observer.ticket = awaited.ticket;
    };
    const ticket = this.inner.run(proper, arrays, factor, timeout, { settle });
    return awaited?.ticket ?? ticket;
  }

  failure(): Failure | undefined {
    const failure = this.inner.failure();
    return failure && this.#reword(failure);
  }

  close(): void {
    this.#notesPlan.release();
    this.inner.close();
  }

  #exchangeNotes(arrays: readonly ArrayBufferView[], timeout: number): Exchange {
    const call = this.#calls;
    const exchange: Exchange = { ticket: 0, waiting: [] };
    const settle = (failure: Failure | undefined) => {
      this.#exchanges.delete(call);
      if (!failure) this.#noted = call;
      for (const deliver of exchange.waiting) deliver();
    };
    exchange.ticket = this.inner.run(this.#notesPlan, arrays, 1, timeout, { settle });
    if (exchange.ticket !== 0) this.#exchanges.set(call, exchange);
    this.#calls++;
    return exchange;
  }

  /** Counts in the user's calls, and adds what the notes say. */
  #reword(failure: Failure): Failure {
    if (failure.sequence === undefined) return failure;
    const sequence = Math.floor(failure.sequence / STAGES);
    const ranks = failure.ranks.map((report) => {
      const entered = report.entered && Math.ceil(report.entered / STAGES);
      const finished = report.finished && Math.floor(report.finished / STAGES);
      return { ...report, entered, finished };
    });
    if (stoppedCall(failure) < 0) return { ...failure, sequence, ranks };
    const alike = new Set(ranks.map(({ signature }) => signature?.join())).size === 1;
    const noted = this.#noted === sequence ? this.#notes.explain(failure, alike) : '';
    const detail = ['before any data moved', noted || (alike && 'their splits differ')];
    return { ...failure, sequence, ranks, detail: detail.filter(Boolean).join(', ') };
  }
}

/** The number of the call whose gate found this failure, or -1. */
function stoppedCall({ kind, sequence = 0 }: Failure): number {
  return kind === 'mismatch' && sequence % STAGES === GATE ? (sequence - GATE) / STAGES : -1;
}
