import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf } from '../system-error.js';

const MiB = 2 ** 20;
/** V8 would reserve 512 MiB. The server's code takes about one. */
const CODE_RANGE_MIB = 16;
/** From version 14, V8 reserves 300 MiB more for the tables of each thread. */
const LARGE_TABLES = Number.parseInt(process.versions.v8, 10) >= 14;

// What a thread takes was measured on Node 20 to 26. Its address space includes two arenas of malloc.
const LIMITS = [
  { limit: 'address space', used: 'VmSize', flag: '-v', name: 'RLIMIT_AS', needed: LARGE_TABLES ? 512 : 192 },
  { limit: 'data size', used: 'VmData', flag: '-d', name: 'RLIMIT_DATA', needed: LARGE_TABLES ? 112 : 48 },
];

/** Threads that may not have taken their memory yet. */
const starting = new Set<Worker>();

/** The thread is known not to fit. The message names the limit. */
class NoRoomError extends Error {}

/** Runs a script in a thread of its own. {@link threadAdvice} explains what this throws. */
export function startThread(script: string, name: string, workerData: unknown): Worker {
  checkRoom(starting.size + 1);
  // The host's flags and NODE_OPTIONS are meant for its own script: --input-type would stop this one from
  // loading, --inspect-brk would hold it, and --import would run the user's code a second time.
  const worker = new Worker(script, {
    eval: true,
    name,
    execArgv: [],
    env: {},
    workerData,
    resourceLimits: { codeRangeSizeMb: CODE_RANGE_MIB },
  });
  starting.add(worker);
  for (const event of ['online', 'exit']) worker.once(event, () => starting.delete(worker));
  return worker;
}

/** The cause and the cure, if the error says that a thread cannot start. */
export function threadAdvice(error: unknown): string | undefined {
  if (error instanceof NoRoomError) return error.message;
  if (
    codeOf(error) === 'ERR_ACCESS_DENIED' &&
    Reflect.get(error as Error, 'permission') === 'WorkerThreads'
  ) {
    return "Node's permission model forbids threads: pass --allow-worker";
  }
  if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY') return 'The process is out of memory';
  if (codeOf(error) !== 'ERR_WORKER_INIT_FAILED' || !/\bEAGAIN\b/.test(messageOf(error))) return undefined;
  return (
    'The system refuses another thread (EAGAIN): raise `ulimit -u` (RLIMIT_NPROC), or the limit on tasks of ' +
    'the container or service (pids.max)'
  );
}

/** V8 aborts the process if it cannot reserve a thread's memory, so this has to look first. */
function checkRoom(threads: number): void {
  for (const { limit, used, flag, name, needed } of LIMITS) {
    const most = ownNumber('limits', `Max ${limit}`) / MiB;
    if (Number.isNaN(most)) continue;
    const left = Math.max(0, Math.floor(most - ownNumber('status', `${used}:`) / 1024));
    if (left < threads * needed) {
      throw new NoRoomError(
        `It needs ${threads * needed} MiB, and the limit on this process's ${limit} leaves ${left} of ` +
          `${Math.floor(most)}: raise \`ulimit ${flag}\` (${name})`,
      );
    }
  }
}

/** The number behind a label in one of Linux's files about this process. NaN if unlimited or unknown. */
function ownNumber(file: string, label: string): number {
  try {
    return Number(
      new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1],
    );
  } catch {
    return Number.NaN;
  }
}
