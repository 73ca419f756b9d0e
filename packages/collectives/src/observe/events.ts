import { channel } from 'node:diagnostics_channel';

/**
 * What the diagnostics channel `allranks:operation` carries, twice for each operation.
 *
 * @example
 * ```ts
 * import { subscribe } from 'node:diagnostics_channel';
 *
 * subscribe('allranks:operation', (message) => {
 *   const { phase, call, duration } = message as OperationEvent;
 *   if (phase === 'end') console.log(call, duration);
 * });
 * ```
 */
export interface OperationEvent {
  /** Whether the operation was called or has settled. */
  readonly phase: 'start' | 'end';
  /** The same in both events of an operation, and in no other of this thread. */
  readonly id: number;
  /** The global rank. */
  readonly rank: number;
  /** The group's name. */
  readonly group: string;
  /** Such as `allReduce`. */
  readonly name: string;
  /** Such as `allReduce(float32[4], op sum)`. */
  readonly call: string;
  /** The size of all arrays that this rank gave. */
  readonly bytes: number;
  /** At the end: milliseconds since the call. */
  readonly duration?: number;
  /** At the end: why it failed, if it did. */
  readonly error?: unknown;
}

/**
 * Its `hasSubscribers` is the one flag that an operation tests. Logs and traces raise it by subscribing, so
 * they need no flag of their own.
 */
export const operations = channel('allranks:operation');

/** Has operations observed until the function that it gives is called. */
export function observeOperations(): () => void {
  const placeholder = () => {};
  operations.subscribe(placeholder);
  return () => void operations.unsubscribe(placeholder);
}

const held: OperationEvent[] = [];
let awaitingMicrotask = false;

function release(): void {
  for (const event of held.splice(0)) operations.publish(event);
}

export function publishStart(event: OperationEvent): void {
  release();
  operations.publish(event);
}

/**
 * An operation may end inside the executor, where no subscriber's code may run. Its event waits for a
 * microtask, or under `waitSync` for the next start.
 */
export function publishEnd(event: OperationEvent): void {
  held.push(event);
  if (awaitingMicrotask) return;
  awaitingMicrotask = true;
  queueMicrotask(() => {
    awaitingMicrotask = false;
    release();
  });
}
