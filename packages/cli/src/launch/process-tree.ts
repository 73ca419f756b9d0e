import type { ChildProcess, SpawnOptions } from 'node:child_process';

/** A worker's process and all that it starts. */
export interface ProcessTree {
  /** Signals all of it, and says whether anything was left of it. */
  signal(signal: NodeJS.Signals): boolean;
  /** Whether any of it is still to be waited for. What SIGKILL has reached is not. */
  remains(): boolean;
  /** Called once, when nothing remains. Its ids may then be given to strangers. */
  release(): void;
}

/** A process that could not be started has no tree. */
export interface Started {
  readonly child: ChildProcess;
  readonly tree?: ProcessTree;
}

/** Starts a job's workers so that each tree can be ended by itself, and none outlives the launcher. */
export interface Supervisor {
  start(command: readonly string[], options: SpawnOptions): Started;
  /** Called when all trees are released. */
  close(): void;
}
