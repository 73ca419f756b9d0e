import { type SpawnOptions, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isatty } from 'node:tty';
import { Guardian } from './guardian.js';
import type { Charge } from './guardian-protocol.js';
import { MarkedTree } from './marked-tree.js';
import { ProcessGroup } from './process-group.js';
import { MARK, readEntry } from './process-table.js';
import type { Started, Supervisor } from './process-tree.js';

/**
 * Node can only make a process group as a new session. With autogroups Linux schedules each session apart, so
 * ranks that share a core cannot yield it to each other. At a terminal they get sessions all the same, or
 * each Ctrl-C would reach them twice. So do programs other than Node, since many a shell script ends with `kill 0`.
 */
function shouldShareSession(workers: number, programs: readonly string[]): boolean {
  if (programs.some((program) => program !== process.execPath)) return false;
  if (workers <= availableParallelism() || isatty(0)) return false;
  try {
    return readFileSync('/proc/sys/kernel/sched_autogroup_enabled', 'latin1').startsWith('1');
  } catch {
    return false;
  }
}

/** Gives each worker a process group, or else finds its tree by a mark in the environment. */
export class PosixSupervisor implements Supervisor {
  readonly #charge: Charge;
  readonly #guardian: Guardian;
  #count = 0;

  constructor(workers: number, programs: readonly string[]) {
    // The /proc of another namespace has other ids, which here are those of strangers.
    const launcher = readEntry('self')?.pid === process.pid ? readEntry(process.pid) : undefined;
    const ownSessions = !launcher || !shouldShareSession(workers, programs);
    this.#charge = { prefix: `${randomUUID()}/`, launcher, ownSessions };
    this.#guardian = new Guardian(this.#charge);
  }

  start([file, ...args]: readonly string[], options: SpawnOptions): Started {
    const { prefix, launcher, ownSessions } = this.#charge;
    const mark = prefix + this.#count++;
    const env = { ...options.env, [MARK]: mark };
    const child = spawn(file, args, { ...options, env, detached: ownSessions });
    const { pid } = child;
    if (pid === undefined) return { child };
    const started = ownSessions ? undefined : readEntry(pid)?.started;
    const lineage = { mark, pid, started: started ?? 0, session: launcher?.session ?? 0, found: {} };
    this.#guardian.watch(lineage);
    const release = () => this.#guardian.release(mark);
    return {
      child,
      tree: ownSessions ? new ProcessGroup(pid, release) : new MarkedTree(child, lineage, release),
    };
  }

  close(): void {
    this.#guardian.dismiss();
  }
}
