import type { ProcessTree } from './process-tree.js';

/** The tree of a worker that leads a process group. */
export class ProcessGroup implements ProcessTree {
  readonly #leader: number;
  readonly release: () => void;
  #killed = false;

  constructor(leader: number, release: () => void) {
    this.#leader = leader;
    this.release = release;
  }

  signal(signal: NodeJS.Signals | 0): boolean {
    this.#killed ||= signal === 'SIGKILL';
    try {
      return process.kill(-this.#leader, signal);
    } catch {
      return false;
    }
  }

  // Zombies count as members, and in a container nobody may ever collect them.
  remains(): boolean {
    return !this.#killed && this.signal(0);
  }
}
