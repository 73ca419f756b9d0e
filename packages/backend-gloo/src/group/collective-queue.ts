import type { Mesh } from '../connect/mesh.js';
import { Fifo } from '../wire/fifo.js';
import type { Fault } from '../wire/transfer.js';
import type { Losses } from './losses.js';
import type { Endable, Settle } from './pending.js';
import { type Program, Run } from './run.js';

interface Entry {
  readonly program: Program;
  readonly run: Run;
  readonly settle: Settle;
  started: boolean;
}

/** Runs a group's collectives one after the other. When one fails, so do all later ones, and then the group. */
export class CollectiveQueue {
  /** What later calls fail with. */
  fault: Fault | undefined;
  readonly #entries = new Fifo<Entry>();
  #nextTag = 0;
  #advancing = false;

  /** @param onFailed - Is called when there is a fault, and the collectives before it have ended. */
  constructor(
    private readonly rank: number,
    private readonly meshes: readonly Mesh[],
    private readonly losses: Losses,
    private readonly onFailed: (fault: Fault) => void,
  ) {}

  add(program: Program, settle: Settle): Endable {
    const run = new Run(this.rank, this.meshes, this.#nextTag, (fault) => this.#ended(entry, fault));
    const entry: Entry = { program, run, settle, started: false };
    this.#nextTag += program.tags;
    if (this.fault) settle(this.fault);
    else this.#entries.push(entry);
    this.#advance();
    return {
      timeOut: () => run.fail(this.losses.timeout(this.#entries.first?.run.awaitedRanks ?? [])),
      cancel: (fault) => run.fail({ ...fault, kind: 'aborted' }),
    };
  }

  /** Fails all that is pending, and all later calls. */
  abort(fault: Fault): void {
    this.#entries.first?.run.fail(fault);
    this.abortNext(fault);
  }

  abortNext(fault: Fault): void {
    this.fault ??= fault;
    this.#advance();
  }

  /** Says that a member's connection has ended. It may have finished the collective, unless a fold is still to come. */
  noteLoss(): void {
    const { first } = this.#entries;
    if (first?.program.joint && first.run.isFolding) first.run.fail(this.losses.first!);
  }

  #ended(entry: Entry, cause: Fault | undefined): void {
    const fault = cause && this.losses.blame(cause);
    const all = fault ? this.#entries.drain() : [];
    const position = all.indexOf(entry);
    if (fault) this.fault = fault;
    else this.#entries.shift();
    for (const earlier of all.slice(0, position)) this.#entries.push(earlier);
    const ending = fault ? all.slice(position) : [entry];
    for (const { run } of ending) run.ended = true;
    // No collective may start before the observer has returned, even if that calls back.
    const nested = this.#advancing;
    this.#advancing = true;
    for (const { settle } of ending) settle(fault);
    this.#advancing = nested;
    this.#advance();
  }

  #advance(): void {
    if (this.#advancing) return;
    this.#advancing = true;
    for (let entry = this.#entries.first; entry && !entry.started; entry = this.#entries.first) {
      entry.started = true;
      const absent = entry.program.joint ? this.losses.first : undefined;
      if (absent) entry.run.fail(absent);
      else entry.run.start(entry.program);
    }
    this.#advancing = false;
    if (this.fault && this.#entries.length === 0) this.onFailed(this.fault);
  }
}
