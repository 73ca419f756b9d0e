// The timing method that docs/performance.md describes. bench/peers holds the same in C++ and in Python.
import type { ProcessGroup } from '@allranks/collectives';
import { type Cell, quantile } from './cell.js';
import { prepareWorkload, type Workload } from './workloads.js';

const SAMPLE_SECONDS = 0.005;
const LEAST_SAMPLES = 5;
const LEAST_WARM_UP_STRETCHES = 2;

/** How long to spend on a cell, in seconds. */
export interface Budget {
  readonly warmUp: number;
  readonly measure: number;
  /** For timing calls one at a time, which the 99th percentile needs. */
  readonly tail?: number;
}

/** The time of one call on the slowest rank, in microseconds. It is the same on all ranks. */
export interface Measurement {
  readonly bytes: number;
  readonly median: number;
  readonly p99?: number;
}

/** Times stretches of calls. Its figures are those of the slowest rank, so all ranks decide alike. */
class Stopwatch {
  readonly #seconds = new Float64Array(2);
  #phaseStart = 0;

  constructor(
    private readonly world: ProcessGroup,
    private readonly workload: Workload,
  ) {}

  /** The seconds from the start of the phase to the end of the last stretch. */
  get spent(): number {
    return this.#seconds[1];
  }

  startPhase(): void {
    this.#phaseStart = performance.now();
    this.#seconds[1] = 0;
  }

  async stretch(calls: number): Promise<number> {
    const { world, workload } = this;
    workload.reset();
    // A rank that waited long in the first barrier may have gone to sleep, and leaves it late.
    await world.barrier();
    await world.barrier();
    const start = performance.now();
    for (let index = 0; index < calls; index++) await workload.call(index);
    const end = performance.now();
    this.#seconds[0] = (end - start) / 1000;
    this.#seconds[1] = (end - this.#phaseStart) / 1000;
    await world.allReduce(this.#seconds, { op: 'max' });
    return this.#seconds[0];
  }

  /** Microseconds per call, from samples of at least `sampleSeconds` each. */
  async collect(calls: number, sampleSeconds: number, budget: number): Promise<number[]> {
    const samples: number[] = [];
    this.startPhase();
    while (samples.length < LEAST_SAMPLES || this.spent < budget) {
      let [seconds, made] = [0, 0];
      do {
        seconds += await this.stretch(calls);
        made += calls;
      } while (seconds < sampleSeconds);
      samples.push((seconds / made) * 1e6);
    }
    this.workload.check(calls);
    return samples;
  }
}

/** Measures a cell, and throws if a result was wrong. All ranks must call it alike. */
export async function measure(world: ProcessGroup, cell: Cell, budget: Budget): Promise<Measurement> {
  const workload = prepareWorkload(world, cell);
  const { step, limit, bytes } = workload;
  const watch = new Stopwatch(world, workload);

  let calls = step;
  watch.startPhase();
  for (let done = 0; done < LEAST_WARM_UP_STRETCHES || watch.spent < budget.warmUp; done++) {
    const perCall = (await watch.stretch(calls)) / calls;
    if (done === 0) workload.check(calls);
    calls = step * Math.min(Math.ceil(SAMPLE_SECONDS / perCall / step), Math.floor(limit / step));
  }

  const median = quantile(await watch.collect(calls, SAMPLE_SECONDS, budget.measure), 0.5);
  if (budget.tail === undefined) return { bytes, median };
  return { bytes, median, p99: quantile(await watch.collect(step, 0, budget.tail), 0.99) };
}

/** The budget of a process's cell with this number. The first also warms up the process itself. */
export function budgetFor(seconds: number, index: number): Budget {
  return { warmUp: index === 0 ? 3 * seconds : seconds / 2, measure: seconds };
}
