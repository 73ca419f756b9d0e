import type { Clock } from '@allranks/core';
import type { Named } from '../call/wording.js';

export type Settler<T> = (resolve: (value: T) => void, reject: (error: unknown) => void) => void;

/** Keeps the time of a rank that shares its thread with others, and learns what it waits for. */
export interface Supervisor extends Clock {
  /** Makes a promise that only a rank's call, a deadline or a signal can settle, and none of them at once. */
  promise<T>(group: Named, describe: () => string, settler: Settler<T>): Promise<T>;
  /** Says that a signal may end a wait, until the function that it gives is called. */
  expectSignal(): () => void;
  /** Whether the failure of an operation of this name needs no handler, since the rank has ended. */
  excuses(name: string): boolean;
}

/** By `ProcessGroup`, for the code that knows no more of a group than that. */
export const supervisors = new WeakMap<object, Supervisor>();

/** Starts a wait for other ranks that is no operation. */
export function supervised<T>(
  group: Named & { readonly supervisor?: Supervisor },
  what: string,
  signal: AbortSignal | undefined,
  start: () => Promise<T>,
): Promise<T> {
  const { supervisor } = group;
  if (!supervisor) return start();
  const settler: Settler<T> = (resolve, reject) => {
    const outcome = start();
    outcome.then(resolve, reject);
    if (!signal) return;
    const done = supervisor.expectSignal();
    outcome.then(done, done);
  };
  return supervisor.promise(group, () => what, settler);
}
