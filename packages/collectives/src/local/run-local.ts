import { connectInMemory } from '@allranks/core';
import { HashStore } from '@allranks/store';
import { checkInteger, checkName, checkSettings, wrongType } from '../call/arguments.js';
import { DEFAULT_NAME } from '../group/names.js';
import type { ProcessGroup } from '../group/process-group.js';
import { DEFAULT_TIMEOUT } from '../join/settings.js';
import { whenAborted } from '../work/triggers.js';
import { DeadlockWatch } from './deadlock.js';
import { BACKEND, LocalJob } from './local-job.js';
import { LocalRank } from './local-rank.js';
import { OwnBusiness } from './own-business.js';
import { inScope, watch } from './scope.js';
import { WakefulClock } from './wakeful-clock.js';

/** Options of {@link runLocal}. */
export interface LocalOptions {
  /** The group's name, by which `getGroup` finds it inside a rank. Defaults to `'default'`. */
  name?: string;
  /** Milliseconds for each operation. Time in a debugger does not count. Defaults to 600,000. */
  timeout?: number;
  /** Ends all ranks, and the run rejects with the signal's reason. */
  signal?: AbortSignal;
}

type Body<Result> = (group: ProcessGroup) => Result | PromiseLike<Result>;

const WHERE = 'runLocal';
/** All pairs are in one heap. */
const MOST_RANKS = 256;

async function run<Result>(
  size: number,
  body: Body<Result>,
  { signal, ...world }: Required<Omit<LocalOptions, 'signal'>> & LocalOptions,
  business: OwnBusiness,
): Promise<Result[]> {
  const clock = new WakefulClock();
  const store = new HashStore();
  const ranks = Array.from({ length: size }, (_, rank) => new LocalRank(rank, clock, business));
  const jobs = connectInMemory(BACKEND, ranks).map(
    (context, rank) => new LocalJob(ranks[rank], context, store),
  );
  const runRank = async (job: LocalJob, group: ProcessGroup) => {
    const result = await job.supervisor.run(() => body(group));
    if (job.supervisor.state === 'running') job.supervisor.state = 'returned';
    job.close();
    return result;
  };
  let stopWatching = () => {};
  let hasFailed = true;
  try {
    const groups = await Promise.all(jobs.map((job) => job.supervisor.asLibrary(() => job.joinWorld(world))));
    signal?.throwIfAborted();
    const results = await new Promise<Result[]>((resolve, reject) => {
      stopWatching = whenAborted(signal, () => reject(signal!.reason));
      new DeadlockWatch(jobs, clock, business, reject);
      // Not `resolve` itself, through which a rank's async stack would go on to the caller of runLocal.
      Promise.all(jobs.map((job, rank) => runRank(job, groups[rank]))).then((all) => resolve(all), reject);
    });
    // What was not awaited gets to finish, if it can.
    await clock.drained();
    hasFailed = false;
    return results;
  } finally {
    stopWatching();
    clock.stop();
    if (hasFailed || jobs.some(({ groups }) => groups.length > 0)) business.abandon();
    for (const rank of ranks) rank.state = 'ended';
    for (const job of jobs) job.end(hasFailed ? 'runLocal has failed' : 'all ranks have returned');
    await Promise.all(jobs.map(({ left }) => left));
    await store.close();
    // The ranks that were ended get to their `catch` and `finally` blocks.
    if (hasFailed) await clock.drained();
  }
}

/**
 * Runs a function as each of `size` ranks in this thread, with no launcher, port or binary, and resolves to their
 * results in rank order. It is for unit tests. A rank's groups are closed when its function returns.
 *
 * The first throw ends the other ranks, and is the rejection. If the ranks wait for each other for good, it rejects
 * with `ERR_DIST_DEADLOCK`, which says what each was waiting for.
 *
 * @param size - From 1 to 256.
 * @example
 * ```ts
 * const sums = await runLocal(4, async (group) => {
 *   const [sum] = await group.allReduce(Int32Array.of(group.rank));
 *   return sum;
 * });
 * console.log(sums); // [6, 6, 6, 6]
 * ```
 */
export async function runLocal<Result>(
  size: number,
  body: (group: ProcessGroup) => Result | PromiseLike<Result>,
  options: LocalOptions = {},
): Promise<Result[]> {
  checkInteger(WHERE, 'size', size, 1, MOST_RANKS);
  if (typeof body !== 'function') throw wrongType(WHERE, 'the second argument', 'a function', body);
  checkSettings(WHERE, options, ['name', 'timeout', 'signal']);
  const { name = DEFAULT_NAME, timeout = DEFAULT_TIMEOUT, signal } = options;
  checkName(WHERE, name);
  signal?.throwIfAborted();
  const business = new OwnBusiness();
  const stopWatching = watch(business);
  try {
    const scope = { names: undefined, business, isOwn: false };
    return await inScope(scope, () => run(size, body, { name, timeout, signal }, business));
  } finally {
    stopWatching();
  }
}
