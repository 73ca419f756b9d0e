import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { wrongType } from '../../call/arguments.js';
import type { OperationOptions } from '../../call/options.js';
import type { ProcessGroup } from '../../group/process-group.js';
import { sequence } from '../../work/sequence.js';
import { exchange, type Outcome } from '../outcomes.js';

/** Each group's last save or load. The steps of two would reach the ranks in different orders. */
const lastCalls = new WeakMap<ProcessGroup, Promise<unknown>>();

/** Gives an absolute path. */
export function checkFolder(where: string, name: string, folder: unknown): string {
  const path = folder instanceof URL && folder.protocol === 'file:' ? fileURLToPath(folder) : folder;
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return resolve(path);
  throw wrongType(where, name, 'a path or a file URL', folder);
}

/** One save or load: steps that each rank takes alone, and after each of which all go on or all fail. */
export class Call {
  constructor(
    readonly group: ProcessGroup,
    readonly where: string,
    readonly limits: OperationOptions,
  ) {}

  /** Runs the call once the group's earlier ones have ended. */
  inTurn<T>(run: () => Promise<T>): Promise<T> {
    const result = (lastCalls.get(this.group) ?? Promise.resolve()).then(run);
    const ignore = () => {};
    lastCalls.set(this.group, result.then(ignore, ignore));
    return result;
  }

  /** Gives what the step gave on each rank. */
  async onAll<T>(step: () => Promise<T>): Promise<T[]> {
    const outcome: Outcome<T> = await step().then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    return sequence(this.group, this.where, exchange(this.group, this.where, outcome, this.limits));
  }

  /** Gives what the step gave on rank 0, the only one to take it. */
  async onFirst<T>(step: () => Promise<T>): Promise<T> {
    const [value] = await this.onAll(async () => (this.group.rank === 0 ? step() : undefined));
    return value as T;
  }
}
