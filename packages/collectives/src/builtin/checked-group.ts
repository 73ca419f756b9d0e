import type { Call, Failure, Observer, PreparedCall, Schedule, Ticket } from '@allranks/core';
import { CHECK } from '../call/kinds.js';
import { soon } from '../work/triggers.js';
import { BuiltinGroup } from './builtin-group.js';
import { gateSchedule, notesSchedule, RADIX, splitsOf } from './check-schedules.js';
import { Notes } from './notes.js';
import { pack, unpack } from './signature.js';

/** The collectives that one call becomes, and the gate's place among them. */
const STAGES = 3;
const GATE = 1;

const NO_FACTS = { type: 0, op: 0, algorithmIndex: 0, uneven: false, root: 0, count: 0, hash: 0 };
const NOTES: Call = { elementType: 'uint8', signature: pack({ kind: CHECK, ...NO_FACTS }) };
const UNHEEDED: Observer = { settle() {} };

/** An exchange of notes that has not settled. */
interface Exchange {
  ticket: Ticket;
  /** Failures that wait for these notes to be worded. */
  readonly waiting: (() => void)[];
}

/**
 * The built-in backend with a check around each collective. A call becomes three, all queued at once: an exchange
 * of notes, which always matches; a gate with the call's signature, which fails unless all ranks agree; and the
 * call proper. So the executor keeps the order, and nothing waits for JavaScript. No rank passes a gate that
 * fails, so one buffer serves for the notes of all calls.
 */
export class CheckedGroup extends BuiltinGroup {
  readonly #size = this.group.ranks.length;
  readonly #notes = new Notes(this.group);
  readonly #gather = super.compile(notesSchedule(this.group.rank, this.#size, this.#notes.noteBytes), NOTES);
  readonly #filler = [new Uint8Array(RADIX), new Uint8Array(RADIX)];
  /** By the number of the call. */
  readonly #exchanges = new Map<number, Exchange>();
  #calls = 0;
  /** The call whose notes the buffer holds. */
  #noted = -1;

  /** The check needs each call's own lengths. */
  override prepareRange(): undefined {}

  protected override compile(schedule: Schedule, call: Call): Required<PreparedCall> {
    const { signature } = call;
    const proper = super.compile(schedule, call);
    if (this.#size === 1) return proper;
    // Where all ranks see all counts, the signature covers them.
    const splits = splitsOf(unpack(signature)?.uneven ? schedule.steps : []);
    const gate = super.compile(gateSchedule(this.group.rank, this.#size, splits), { ...NOTES, signature });
    const run: PreparedCall['run'] = (arrays, factor, timeout, observer) => {
      // The check names the call's arrays without touching them: an executor that refuses one then does so
      // before anything is queued.
      const named = [this.#notes.write(splits), this.#notes.all, ...this.#filler, ...arrays];
      const checks = [this.#exchangeNotes(named, timeout), gate.run(named, 1, timeout, UNHEEDED)];
      return this.#after(checks, observer, (told) => proper.run(arrays, factor, timeout, told));
    };
    return {
      weight: proper.weight,
      run,
      bind: () => undefined,
      release: () => [gate, proper].forEach((plan) => void plan.release()),
    };
  }

  /** The observer's `ticket` is changed if it must wait for something else than the call proper. */
  #after(
    checks: Ticket[],
    observer: Observer & { ticket?: Ticket },
    run: (told: Observer) => Ticket,
  ): Ticket {
    let awaited: Exchange | undefined;
    const settle: Observer['settle'] = (failure, source, byteLength) => {
      const deliver = () => observer.settle(failure && this.#reword(failure), source, byteLength);
      if (failure?.kind === 'aborted') {
        // A signal cancels from the call proper on, which would leave its check waiting.
        soon(() => {
          for (const ticket of checks) if (ticket !== 0) this.executor.cancel(ticket, failure.detail);
        });
      }
      // The news of a mismatch can overtake the notes, which all ranks have sent by then.
      awaited = failure && this.#exchanges.get(stoppedCall(failure));
      if (!awaited) return deliver();
      awaited.waiting.push(deliver);
      observer.ticket = awaited.ticket;
    };
    const ticket = run({ settle });
    return awaited?.ticket ?? ticket;
  }

  override failure(): Failure | undefined {
    const failure = super.failure();
    return failure && this.#reword(failure);
  }

  override close(): Promise<void> {
    this.#gather.release();
    return super.close();
  }

  #exchangeNotes(arrays: readonly ArrayBufferView[], timeout: number): Ticket {
    const call = this.#calls;
    const exchange: Exchange = { ticket: 0, waiting: [] };
    const settle = (failure: Failure | undefined) => {
      this.#exchanges.delete(call);
      if (!failure) this.#noted = call;
      for (const deliver of exchange.waiting) deliver();
    };
    exchange.ticket = this.#gather.run(arrays, 1, timeout, { settle });
    if (exchange.ticket !== 0) this.#exchanges.set(call, exchange);
    this.#calls++;
    return exchange.ticket;
  }

  /** Counts in the user's calls, and adds what the notes say. */
  #reword(failure: Failure): Failure {
    if (failure.sequence === undefined || this.#size === 1) return failure;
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
