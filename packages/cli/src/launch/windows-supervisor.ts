import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { loadAddon, readVariable } from '@allranks/core';
import { batchInvocation } from './batch-file.js';
import type { ProcessTree, Started, Supervisor } from './process-tree.js';

/** native/job.c. */
interface JobAddon {
  /** Puts a process and its descendants in a new job object. Gives nothing if the system refuses. */
  enclose(pid: number): object | undefined;
  /** How many of a job's processes live. */
  count(job: object): number;
  terminate(job: object): void;
  close(job: object): void;
}

/** The console sends these to the workers as it does to the launcher. Windows has no other request to end. */
const FROM_CONSOLE: readonly NodeJS.Signals[] = ['SIGINT', 'SIGBREAK', 'SIGHUP'];
const kills = (signal: NodeJS.Signals) => signal !== 'SIGCONT' && !FROM_CONSOLE.includes(signal);

/** No process can leave a job object, and the system ends them all when the launcher's handle to it closes. */
function jobTree(addon: JobAddon, job: object): ProcessTree {
  let killed = false;
  return {
    signal(signal) {
      const left = addon.count(job) > 0;
      if (kills(signal)) {
        killed = true;
        addon.terminate(job);
      }
      return left;
    },
    remains: () => !killed && addon.count(job) > 0,
    release: () => addon.close(job),
  };
}

/** Without the addon. `taskkill` goes by parentage, so it finds nothing once the worker has exited. */
function taskkillTree(child: ChildProcess): ProcessTree {
  const lives = () => child.exitCode === null && child.signalCode === null;
  return {
    signal(signal) {
      if (!lives()) return false;
      if (kills(signal)) {
        const taskkill = join(readVariable('SystemRoot') ?? 'C:\\Windows', 'System32', 'taskkill.exe');
        spawnSync(taskkill, ['/T', '/F', '/PID', `${child.pid}`], { stdio: 'ignore', timeout: 10_000 });
        child.kill('SIGKILL');
      }
      return true;
    },
    remains: lives,
    release() {},
  };
}

function loadJobAddon(): JobAddon | undefined {
  try {
    return loadAddon<JobAddon>(import.meta.url, 'job');
  } catch {
    return undefined;
  }
}

/** Gives each worker a job object. */
export class WindowsSupervisor implements Supervisor {
  readonly #addon = loadJobAddon();

  start(command: readonly string[], options: SpawnOptions): Started {
    const batch = batchInvocation(command);
    const [file, ...args] = batch ?? command;
    const child = spawn(file, args, { ...options, windowsVerbatimArguments: batch !== undefined });
    if (child.pid === undefined) return { child };
    const job = this.#addon?.enclose(child.pid);
    return { child, tree: this.#addon && job ? jobTree(this.#addon, job) : taskkillTree(child) };
  }

  close(): void {}
}
