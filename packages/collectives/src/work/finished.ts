import { INSPECT, type Operation } from './operation.js';
import { overdueTurn } from './pacing.js';
import type { Work } from './work.js';

const OPERATION = Symbol('operation');

/** A work that succeeded before its call returned. It is a real promise, which `await` takes in one step, not three. */
interface Finished<T> extends Work<T> {
  [OPERATION]: Operation<T>;
  [INSPECT](): string;
}

const yes = () => true;
const nothing = () => undefined;

function result<T>(this: Finished<T>): T {
  return this[OPERATION].result();
}

function sourceRank(this: Finished<unknown>): number {
  return this[OPERATION].sourceRank();
}

function wait<T>(this: Finished<T>, timeout?: number): Promise<T> {
  return this[OPERATION].wait(timeout);
}

function waitSync<T>(this: Finished<T>, timeout?: number): T {
  return this[OPERATION].waitSync(timeout);
}

function inspect(this: Finished<unknown>): string {
  return this[OPERATION][INSPECT]();
}

/**
 * What a user gets for an operation. It stays as it is if the event loop must run first, or if a real promise could
 * overtake an earlier work that is awaited together with it.
 */
export function workOf<T>(operation: Operation<T>): Work<T> {
  if (!operation.succeededAlone || overdueTurn() !== undefined) return operation;
  // Own properties, because V8 makes and awaits a subclass of Promise nearly as slowly as any thenable.
  const work = Promise.resolve(operation.finishSync()) as unknown as Finished<T>;
  work[OPERATION] = operation;
  work.isCompleted = yes;
  work.isSuccess = yes;
  work.exception = nothing;
  work.result = result;
  work.sourceRank = sourceRank;
  work.wait = wait;
  work.waitSync = waitSync;
  work[INSPECT] = inspect;
  return work;
}
