import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { wrongType } from '../../call/arguments.js';
import type { OperationOptions } from '../../call/options.js';
import type { ProcessGroup } from '../../group/process-group.js';
import { sequence } from '../../work/sequence.js';
import { exchange, type Outcome } from '../outcomes.js';

/** For a group that is in a save or load, those that wait. The steps of two would reach the ranks in different orders. */
const queues = new WeakMap<ProcessGroup, (() => void)[]>();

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
  async inTurn<T>(run: () => Promise<T>): Promise<T> {
    const waiting = queues.get(this.group) ?? [];
    if (queues.has(this.group)) await new Promise<void>((resolve) => waiting.push(resolve));
    else queues.set(this.group, waiting);
    try {
      return await run();
    } finally {
      if (waiting.length === 0) queues.delete(this.group);
      waiting.shift()?.();
    }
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
