import type { ChildProcess } from 'node:child_process';
import { type Lineage, membersOf, type ProcessEntry, readTable } from './process-table.js';
import type { ProcessTree } from './process-tree.js';

let table: ProcessEntry[] | undefined;

/** All workers that are signalled in one go share a reading. */
function currentTable(): ProcessEntry[] {
  if (!table) queueMicrotask(() => (table = undefined));
  table ??= readTable();
  return table;
}

/** The tree of a worker that is in the launcher's process group. It is looked up in /proc for each signal. */
export class MarkedTree implements ProcessTree {
  readonly #worker: ChildProcess;
  readonly #lineage: Lineage;
  readonly release: () => void;
  readonly #killed = new Set<number>();
  #killing = false;

  constructor(worker: ChildProcess, lineage: Lineage, release: () => void) {
    this.#worker = worker;
    this.#lineage = lineage;
    this.release = release;
  }

  signal(signal: NodeJS.Signals | 0): boolean {
    // Before the worker's children lose their parent.
    const members = this.#members();
    this.#killing ||= signal === 'SIGKILL';
    let reached = this.#worker.kill(signal);
    for (const { pid } of members) {
      if (pid === this.#lineage.pid || this.#killed.has(pid)) continue;
      if (signal === 'SIGKILL') this.#killed.add(pid);
      try {
        reached = process.kill(pid, signal);
      } catch (error) {
        // It may have started another before it went.
        reached ||= (error as NodeJS.ErrnoException).code === 'ESRCH';
      }
    }
    return reached;
  }

  // A process may have started another between the reading and its death.
  remains(): boolean {
    return this.signal(this.#killing ? 'SIGKILL' : 0);
  }

  #members(): ProcessEntry[] {
    try {
      return membersOf(this.#lineage, currentTable());
    } catch {
      // Descriptors have run out. The worker's end frees some, and the tree is then looked up again.
      return [];
    }
  }
}
