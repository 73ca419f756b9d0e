import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import { DistError, readVariable } from '@allranks/core';
import { Job, LOCAL_JOB } from '../launch/job.js';
import { loaderOptions } from '../launch/loader.js';
import { describe, summarise } from '../launch/worker-failure.js';
import { script } from './entry.script.js';
import type { SpawnCall, SpawnMessage } from './protocol.js';

/** Options of {@link spawn}. */
export interface SpawnOptions {
  /** The number of processes. Defaults to 1. */
  nprocs?: number;
  /** What each process's function gets after its rank. Any values that can be cloned. */
  args?: readonly unknown[];
  /** Variables to add to each process's environment, such as `ALLRANKS_BACKEND`. */
  env?: Readonly<Record<string, string>>;
  /** Ends all the processes. The call then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const MARK = 'ALLRANKS_SPAWNED';

function toUrl(module: unknown): string {
  if (module instanceof URL) return module.href;
  if (typeof module !== 'string' || module === '') {
    throw new TypeError(`spawn needs a module's URL or path, but got ${String(module) || 'an empty string'}`);
  }
  return /^(file|data):/.test(module) ? module : pathToFileURL(module).href;
}

function checkArguments(url: string, nprocs: number, args: readonly unknown[]): void {
  if (!Number.isInteger(nprocs) || nprocs < 1) {
    throw new RangeError(`nprocs must be a whole number from 1 up, but got ${String(nprocs)}`);
  }
  if (!Array.isArray(args)) throw new TypeError('args must be an array');
  try {
    serialize(args);
  } catch (cause) {
    throw new TypeError(`args cannot be sent to another process: ${(cause as Error).message}`, { cause });
  }
  if (readVariable(MARK) === url.trim()) {
    throw new TypeError(
      `${url} spawns itself again in each process that imports it. Call spawn from another module.`,
    );
  }
}

/**
 * Calls a module's default export as `(rank, ...args)` in each of several new processes, and resolves to
 * their results, by rank, once all have exited. `init()` needs no options in them. They are run as by
 * `allranks run`: output is labelled, one failure stops them all, and none outlives this process.
 *
 * @param moduleUrl - A JavaScript or TypeScript module: its URL, or a path from the working directory.
 * @throws `DistError` with the code `ERR_DIST_WORKER_FAILED` if a process fails. Its `ranks` holds the first
 * to do so, and its `cause` what the function threw there.
 * @example
 * ```ts
 * const losses = await spawn<number>(new URL('./train.js', import.meta.url), { nprocs: 4, args: [0.01] });
 * ```
 */
export async function spawn<T = unknown>(moduleUrl: string | URL, options: SpawnOptions = {}): Promise<T[]> {
  const { nprocs = 1, args = [], env, signal } = options;
  const url = toUrl(moduleUrl);
  checkArguments(url, nprocs, args);
  signal?.throwIfAborted();

  const results = new Map<number, T>();
  const errors = new Map<number, Error>();
  const channelsClosed: Promise<unknown>[] = [];
  const connect = (child: ChildProcess, rank: number) => {
    channelsClosed.push(once(child, 'disconnect').catch(() => {}));
    child.on('message', (message: SpawnMessage | null) => {
      if (message?.allranks === 'ready') child.send({ url, rank, args } satisfies SpawnCall, () => {});
      if (message?.allranks === 'returned') results.set(rank, message.value as T);
      if (message?.allranks === 'threw') errors.set(rank, Object.assign(message.error, message.properties));
    });
  };
  const job = new Job({
    ...LOCAL_JOB,
    command: [process.execPath, ...loaderOptions(new URL(url).pathname), '--eval', script],
    workers: nprocs,
    env: { ...env, [MARK]: url },
    connect,
  });

  const interrupt = () => job.interrupt(signal?.reason);
  signal?.addEventListener('abort', interrupt);
  const failure = await job.run().finally(() => signal?.removeEventListener('abort', interrupt));
  await Promise.all(channelsClosed);

  const code = 'ERR_DIST_WORKER_FAILED';
  if (failure) {
    const rank = failure.rank!;
    const cause = errors.get(rank);
    const what = cause ? `${summarise(failure)} after ${cause.name}: ${cause.message}` : describe(failure);
    throw new DistError(`spawn: ${what}`, { code, ranks: [rank], ...(cause && { cause }) });
  }
  const all = Array.from({ length: nprocs }, (_, rank) => rank);
  const ranks = all.filter((rank) => !results.has(rank));
  if (ranks.length > 0) {
    throw new DistError(`spawn: rank ${ranks.join(', ')} exited before its function returned`, {
      code,
      ranks,
    });
  }
  return all.map((rank) => results.get(rank) as T);
}
