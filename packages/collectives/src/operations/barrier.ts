import type { Failure } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { codeOf } from '../call/code.js';
import { type Kind, MONITORED_BARRIER } from '../call/kinds.js';
import type { Start } from './start.js';

const NO_ARRAYS: readonly never[] = [];

/** Lets a timeout name only the lowest absent rank, as torch's does by default. */
function firstAbsent(failure: Failure): Failure {
  if (failure.kind !== 'timeout') return failure;
  return { ...failure, ranks: failure.ranks.toSorted((a, b) => a.rank - b.rank).slice(0, 1) };
}

/** @param agreed - A number that must be the same on all ranks, or the calls do not match. */
export function barrier<Started>(
  start: Start<void, Started>,
  group: GroupState,
  kind: Kind,
  options: AnyOptions,
  agreed = 0,
): Started {
  checkOptions(kind.name, options);
  const code = codeOf(group, kind, 0, options);
  const prepared =
    group.plans.find(code, 0, agreed) ??
    group.prepare({ code, root: 0, count: agreed }, { inputs: [], outputs: [], count: 0, agreed });
  const label =
    kind === MONITORED_BARRIER && options.waitAllRanks === false
      ? { ...prepared, reword: firstAbsent }
      : prepared;
  return start(group, label, NO_ARRAYS, 0, undefined, options, 0);
}
