import { hrtime } from 'node:process';
import type { ProcessGroup } from '@allranks/collectives';
import type { Workload } from './workloads.js';

/** Nanoseconds. It is cheaper than `performance.now()`, and allocates nothing once it is compiled. */
function now(): number {
  const time = hrtime();
  return time[0] * 1e9 + time[1];
}

// The loops keep their figures in a typed array: a local number that outlives an `await` would be allocated.
const [TIMED, SPENT, CALL_START] = [0, 1, 2];

/** Times stretches of calls. Its figures are those of the slowest rank, so all ranks decide alike. */
export class Stopwatch {
  readonly #nanoseconds = new Float64Array(3);
  #phaseStart = 0;
  #made = 0;

  /** `blocks` says that calls are not to be awaited. */
  constructor(
    private readonly world: ProcessGroup,
    private readonly workload: Workload,
    private readonly blocks: boolean,
  ) {}

  /** The seconds from the start of the phase to the end of the last stretch. */
  get spent(): number {
    return this.#nanoseconds[SPENT] / 1e9;
  }

  startPhase(): void {
    this.#phaseStart = now();
    this.#nanoseconds[SPENT] = 0;
  }

  /** Makes so many calls, and gives the seconds spent in them. */
  async stretch(count: number): Promise<number> {
    const { world, workload } = this;
    const nanoseconds = this.#nanoseconds;
    const first = this.#made % workload.calls.length;
    this.#made += count;
    workload.wipe();
    nanoseconds[TIMED] = 0;
    // A rank that waited long in the first barrier may have gone to sleep, and leaves it late.
    await world.barrier();
    await world.barrier();
    if (this.blocks) this.#timeBlocking(first, count);
    else await this.#timeAwaited(first, count);
    nanoseconds[SPENT] = now() - this.#phaseStart;
    await world.allReduce(nanoseconds, { op: 'max' });
    return nanoseconds[TIMED] / 1e9;
  }

  /** Throws unless the last stretch left the right results. */
  check(): void {
    this.workload.check((this.#made - 1) % this.workload.calls.length);
  }

  async #timeAwaited(first: number, count: number): Promise<void> {
    const { world } = this;
    const { calls, rewrite, fenced } = this.workload;
    const nanoseconds = this.#nanoseconds;
    for (let index = first; index < first + count; index++) {
      const call = calls[index % calls.length];
      rewrite();
      if (fenced) await world.barrier();
      nanoseconds[CALL_START] = now();
      await call();
      nanoseconds[TIMED] += now() - nanoseconds[CALL_START];
    }
  }

  #timeBlocking(first: number, count: number): void {
    const { world } = this;
    const { calls, rewrite, fenced } = this.workload;
    const nanoseconds = this.#nanoseconds;
    for (let index = first; index < first + count; index++) {
      const call = calls[index % calls.length];
      rewrite();
      if (fenced) world.barrier().waitSync();
      nanoseconds[CALL_START] = now();
      call();
      nanoseconds[TIMED] += now() - nanoseconds[CALL_START];
    }
  }
}
