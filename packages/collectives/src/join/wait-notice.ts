import { readVariable } from '@allranks/core';
import { say } from '../observe/debug-level.js';

const PATIENCE_MS = 10_000;
/** At the terminal of `srun --pty`, the other ranks have most likely not been started at all. */
const TERMINAL_PATIENCE_MS = 5000;

/** Says for whom a rank waits and where, as in "rank 2 to come to the store at …". */
export type Awaited = () => string | Promise<string>;

/** Writes one line to stderr when joining has taken long, and one more for each later stage that takes as long. */
export class WaitNotice {
  readonly #start = performance.now();
  readonly #patience = readVariable('SLURM_PTY_PORT') ? TERMINAL_PATIENCE_MS : PATIENCE_MS;
  readonly #timer = setTimeout(() => this.#speak().catch(() => {}), this.#patience).unref();
  #awaited: Awaited | undefined;
  #spoken = false;

  constructor(
    private readonly rank: number,
    private readonly name: string,
  ) {}

  /** Begins a stage. */
  waitFor(awaited: Awaited): void {
    this.#awaited = awaited;
    if (this.#spoken) this.#timer.refresh();
    this.#spoken = false;
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#awaited = undefined;
    this.#spoken = false;
  }

  async #speak(): Promise<void> {
    const awaited = this.#awaited;
    const seconds = Math.round((performance.now() - this.#start) / 1000);
    this.#spoken = true;
    const text = await awaited?.();
    if (text === undefined || this.#awaited !== awaited) return;
    say(this.rank, `joining the group '${this.name}' has taken ${seconds} s so far: waiting for ${text}`);
  }
}
