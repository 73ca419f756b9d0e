import { DistError, type TypedArray } from '@allranks/core';
import type { Lane } from '../group/lane.js';
import type { Operation } from '../work/operation.js';
import { callerFrames, restack } from './call-stack.js';
import { getDebugLevel, log } from './debug-level.js';
import { publishEnd, publishStart } from './events.js';
import type { Route } from './trace-file.js';

let lastId = 0;

/** At the level `detail`, gives the error of a pending operation the stack of this call. */
export function keepStack(operation: Operation): void {
  if (getDebugLevel() !== 'detail') return;
  const frames = callerFrames();
  operation.listen(() => restack(operation.error, frames));
}

/**
 * Reports an operation that is about to go to the executor, now and when it settles.
 *
 * @param route - The lane of a collective, or the ends of a message.
 */
export function observe(operation: Operation, arrays: readonly TypedArray[], route: Lane | Route): void {
  const { group, label } = operation;
  const { trace } = group.fabric.session.instruments;
  const rank = group.ranks[group.rank];
  const bytes = arrays.reduce((sum, array) => sum + array.byteLength, 0);
  const call = operation.describe();
  const facts = { id: ++lastId, rank, group: group.name, name: label.name, call, bytes };
  const subject = `${call} in group '${group.name}'`;
  keepStack(operation);
  log('detail', rank, `started #${facts.id} ${subject}`);
  publishStart({ phase: 'start', ...facts });
  trace?.start(facts, group, route);
  const start = performance.now();
  operation.listen(() => {
    const duration = performance.now() - start;
    const { error } = operation;
    const after = `after ${duration.toFixed(3)} ms`;
    trace?.end(facts.id, operation);
    if (error === undefined) log('detail', rank, `finished #${facts.id} ${subject} ${after}`);
    else log('info', rank, `failed #${facts.id} ${subject} ${after}: ${describeError(error)}`);
    publishEnd({ phase: 'end', ...facts, duration, error });
  });
}

/** A signal's reason is any value of the user's, so nothing of it is shown. */
export function describeError(error: unknown): string {
  return error instanceof DistError
    ? `${error.code}: ${error.message}`
    : 'ended by a signal or a wrong array';
}
