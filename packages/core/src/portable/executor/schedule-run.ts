import type { Failure } from '../../failure.js';
import { type Place, SCRATCH } from '../../schedule.js';
import type { Router } from '../protocol/router.js';
import { type Destination, Incoming, Outgoing, reaches, type Transfer } from '../protocol/transfer.js';
import { Queue } from '../queue.js';
import { type PlannedStep, type PortablePlan, SLOTS_PER_PASS } from './plan.js';
import { borrow, giveBack } from './spare-memory.js';

/** Enough to hide the round trip in which a receiver asks for a large message. */
const PASSES_AT_ONCE = 4;
const EMPTY = new Uint8Array();
const GONE = 'The array was detached or shrunk';

const part = (array: Uint8Array, start: number, size: number) =>
  start === 0 && size === array.length ? array : array.subarray(start, start + size);

interface Pass {
  readonly index: number;
  readonly scratch: Uint8Array;
  /** For each step, how many things it still waits for: its `after`, and its message if that is buffered. */
  readonly open: number[];
  /** The memory of the buffered steps, by their index. */
  readonly buffers: (Uint8Array | undefined)[];
  unfinished: number;
}

/** Runs one plan once. */
export class ScheduleRun {
  /** Once set, no step starts, and `done` is not called. */
  stopped = false;
  // Steps often end before the call that starts them returns. A list keeps the stack flat.
  readonly #tasks = new Queue<() => void>();
  #working = false;
  #passesStarted = 0;
  #passesFinished = 0;

  constructor(
    private readonly router: Router,
    private readonly channel: number,
    /** Counted from 0. */
    private readonly sequence: number,
    private readonly plan: PortablePlan,
    private readonly arrays: readonly Uint8Array[],
    private readonly factor: number,
    private readonly done: (failure?: Failure) => void,
  ) {}

  start(): void {
    this.#defer(() => {
      while (this.#passesStarted < Math.min(PASSES_AT_ONCE, this.plan.schedule.passes)) this.#startPass();
    });
  }

  /** The ranks of the context with which a transfer is pending. */
  awaited(): number[] {
    const own = this.router.pending.ofCollective(this.channel, this.sequence + 1);
    return [...new Set(own.flatMap((transfer) => this.router.peersOf(transfer)))];
  }

  #defer(task: () => void): void {
    this.#tasks.add(task);
    if (this.#working) return;
    this.#working = true;
    try {
      for (let next = this.#tasks.shift(); next && !this.stopped; next = this.#tasks.shift()) next();
    } catch (error) {
      const detached = this.arrays.some((array) => !reaches(array, 1));
      const { router } = this;
      this.#end(detached ? router.memoryLost() : router.failure('resources', [router.rank], String(error)));
    }
    this.#working = false;
  }

  #end(failure?: Failure): void {
    if (this.stopped) return;
    this.stopped = true;
    this.done(failure);
  }

  #startPass(scratch = borrow(this.plan.schedule.scratch * this.plan.elementSize)): void {
    const { steps } = this.plan;
    const open = steps.map(({ after }) => after.length);
    // One more than the steps, so that a pass of no steps ends like any other.
    const unfinished = steps.length + 1;
    const pass: Pass = { index: this.#passesStarted++, scratch, open, buffers: [], unfinished };
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      if (step.after.length === 0) this.#defer(() => this.#perform(pass, index));
      else if (step.buffered && this.#size(pass, step) > 0) {
        const buffer = borrow(this.#size(pass, step));
        pass.buffers[index] = buffer;
        open[index]++;
        this.#defer(() => this.#receive(pass, step, buffer, () => this.#satisfy(pass, index)));
      }
    }
    this.#defer(() => this.#countDown(pass));
  }

  #satisfy(pass: Pass, index: number): void {
    if (--pass.open[index] === 0) this.#defer(() => this.#perform(pass, index));
  }

  #countDown(pass: Pass): void {
    if (--pass.unfinished > 0) return;
    const { passes } = this.plan.schedule;
    if (this.#passesStarted < passes) this.#startPass(pass.scratch);
    else giveBack(pass.scratch);
    if (++this.#passesFinished === passes) this.#end();
  }

  #size(pass: Pass, { extent, count }: PlannedStep): number {
    const left = extent - pass.index * this.plan.schedule.stride;
    return Math.max(0, Math.min(left, count)) * this.plan.elementSize;
  }

  #range(pass: Pass, place: Place | undefined, size: number): Uint8Array {
    if (size === 0 || !place) return EMPTY;
    const inScratch = place.array === SCRATCH;
    const start =
      (place.offset + (inScratch ? 0 : pass.index * this.plan.schedule.stride)) * this.plan.elementSize;
    const range = part(inScratch ? pass.scratch : this.arrays[place.array], start, size);
    if (!reaches(range, size)) throw new RangeError(GONE);
    return range;
  }

  #perform(pass: Pass, index: number): void {
    const { steps, schedule } = this.plan;
    const step = steps[index];
    const finish = () => {
      for (const later of step.before) this.#satisfy(pass, later);
      this.#countDown(pass);
    };
    const size = this.#size(pass, step);
    const source = this.#range(pass, step.kind === 'recv' ? undefined : step.source, size);
    const target = this.#range(pass, step.kind === 'send' ? undefined : step.target, size);
    const reduce = (bytes: Uint8Array, at: number) => {
      const [to, from] = [part(target, at, bytes.length), part(source, at, bytes.length)];
      if (!reaches(to, bytes.length) || !reaches(from, bytes.length)) throw new RangeError(GONE);
      step.kernel!(to, from, bytes);
    };
    const destination: Destination = step.kind === 'recv' ? target : { length: size, set: reduce };
    const buffer = pass.buffers[index];
    if (step.partner >= 0 && !buffer && (size > 0 || pass.index === 0)) {
      if (step.kind !== 'send') this.#receive(pass, step, destination, finish);
      else this.#start(new Outgoing('send', step.partner, this.#envelope(pass, step), source), finish);
      return;
    }
    if (buffer) {
      destination.set(buffer, 0);
      giveBack(buffer);
    } else if (step.kind === 'copy') target.set(source);
    else if (step.kind === 'multiply') step.kernel!(target, source, this.factor);
    else if (step.kind === 'divide') step.kernel!(target, source, schedule.divisor!);
    else if (step.kind === 'reduce') reduce(this.#range(pass, step.operand, size), 0);
    finish();
  }

  #envelope(pass: Pass, step: PlannedStep) {
    const slot = pass.index * SLOTS_PER_PASS + step.ordinal;
    return { channel: this.channel, sequence: this.sequence + 1, slot, signature: this.plan.call.signature };
  }

  #receive(pass: Pass, step: PlannedStep, destination: Destination, next: () => void): void {
    const receive = new Incoming('recv', [step.partner], this.#envelope(pass, step), destination);
    this.#start(receive, () =>
      receive.size === receive.room ? next() : this.#end(this.router.misfit(receive)),
    );
  }

  #start(transfer: Transfer, next: () => void): void {
    this.router.start(transfer, (failure) => this.#defer(failure ? () => this.#end(failure) : next));
  }
}
