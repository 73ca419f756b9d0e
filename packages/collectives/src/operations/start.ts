import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/any-options.js';
import type { Prepared } from '../call/plan-cache.js';
import { canShrink } from '../call/staging.js';
import { workOf } from '../work/finished.js';
import type { Operation } from '../work/operation.js';
import type { Work } from '../work/work.js';

/**
 * What becomes of a call that has been checked and planned: it starts now, or is kept for later.
 *
 * @param writes - How many of the arrays, from the first, it writes.
 * @param shortfall - By how much its count is below the plan's.
 */
export type Start<T, Started> = (
  group: GroupState,
  prepared: Prepared,
  arrays: readonly TypedArray[],
  writes: number,
  result: T,
  options: AnyOptions,
  shortfall: number,
) => Started;

/** A {@link Start} for the library's own calls. */
export function now<T>(
  group: GroupState,
  prepared: Prepared,
  arrays: readonly TypedArray[],
  writes: number,
  result: T,
  options: AnyOptions,
  shortfall: number,
): Operation<T> {
  return group.start(prepared, arrays, writes, result, options, shortfall, arrays.some(canShrink));
}

/** The same for a user's call. */
export function forUser<T>(
  group: GroupState,
  prepared: Prepared,
  arrays: readonly TypedArray[],
  writes: number,
  result: T,
  options: AnyOptions,
  shortfall: number,
): Work<T> {
  return workOf(now(group, prepared, arrays, writes, result, options, shortfall));
}
