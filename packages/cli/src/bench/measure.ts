// The timing method that docs/performance.md describes. bench/peers holds the same in C++ and in Python.
import { availableParallelism } from 'node:os';
import type { ProcessGroup } from '@allranks/collectives';
import { type Caller, plainCaller } from './caller.js';
import { type Cell, quantile } from './cell.js';
import { Stopwatch } from './stopwatch.js';
import { prepareWorkload } from './workloads.js';

const SAMPLE_SECONDS = 0.005;
const COLD_CELLS = 4;
const LEAST_SAMPLES = 5;
const LEAST_WARM_UP_STRETCHES = 2;
// From one stretch's calls to the next's. Where ranks share cores, a few calls can be far faster than the rest.
const MOST_GROWTH = 16;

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

/** Microseconds per call, from samples of at least `sampleSeconds` each. */
async function collect(
  watch: Stopwatch,
  calls: number,
  sampleSeconds: number,
  budget: number,
): Promise<number[]> {
  const samples: number[] = [];
  watch.startPhase();
  while (samples.length < LEAST_SAMPLES || watch.spent < budget) {
    let [seconds, made] = [0, 0];
    do {
      seconds += await watch.stretch(calls);
      made += calls;
    } while (seconds < sampleSeconds);
    samples.push((seconds / made) * 1e6);
  }
  watch.check();
  return samples;
}

/** Measures a cell, and throws if a result was wrong. All ranks must call it alike. */
export async function measure(
  world: ProcessGroup,
  cell: Cell,
  budget: Budget,
  caller: Caller = plainCaller(world),
): Promise<Measurement> {
  const workload = await prepareWorkload(world, caller, cell);
  const { step, single, bytes } = workload;
  const watch = new Stopwatch(world, workload, caller.blocks);

  let calls = step;
  watch.startPhase();
  for (let done = 0; done < LEAST_WARM_UP_STRETCHES || watch.spent < budget.warmUp; done++) {
    const seconds = await watch.stretch(calls);
    if (done === 0) watch.check();
    if (!single) calls = step * Math.ceil((calls * Math.min(SAMPLE_SECONDS / seconds, MOST_GROWTH)) / step);
  }

  const median = quantile(await collect(watch, calls, SAMPLE_SECONDS, budget.measure), 0.5);
  if (budget.tail === undefined) return { bytes, median };
  return { bytes, median, p99: quantile(await collect(watch, step, 0, budget.tail), 0.99) };
}

/**
 * The budget of a process's cell with this number. V8 must compile each path that a call takes for the first time, and
 * finds no free core for that. New paths come with the first few sizes, and with varying lengths.
 */
export function budgetFor(world: ProcessGroup, seconds: number, cell: Cell, index: number): Budget {
  const isCold =
    index < COLD_CELLS || cell.collective === 'varying' || world.localSize > availableParallelism();
  return { warmUp: isCold ? 4 * seconds : seconds, measure: seconds };
}
