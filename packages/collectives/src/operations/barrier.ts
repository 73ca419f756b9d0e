import type { Failure } from '@allranks/core';
import { checkOptions } from '../call/arguments.js';
import { codeOf } from '../call/code.js';
import { type Kind, MONITORED_BARRIER } from '../call/kinds.js';
import type { Lane } from '../group/lane.js';
import type { AnyOptions } from '../options.js';
import { Operation } from '../work/operation.js';

const NO_ARRAYS: readonly never[] = [];

/** A barrier whose timeout names only the lowest absent rank, as torch's does by default. */
class FirstAbsentBarrier extends Operation<void> {
  override settle(failure: Failure | undefined, source: number, byteLength: number): void {
    if (failure?.kind !== 'timeout') super.settle(failure, source, byteLength);
    else {
      const ranks = failure.ranks.toSorted((a, b) => a.rank - b.rank).slice(0, 1);
      super.settle({ ...failure, ranks }, source, byteLength);
    }
  }
}

/** @param agreed - A number that must be the same on all ranks, or the calls do not match. */
export function barrier(lane: Lane, kind: Kind, options: AnyOptions, agreed = 0): Operation<void> {
  checkOptions(kind.name, options);
  const code = codeOf(kind, 0, options);
  const prepared =
    lane.plans.find(code, 0, agreed) ??
    lane.prepare(
      { code, root: 0, count: agreed, layout: undefined },
      { inputs: [], outputs: [], count: 0, agreed },
    );
  const operation =
    kind === MONITORED_BARRIER && options.waitAllRanks === false
      ? new FirstAbsentBarrier(lane.group, prepared, undefined, undefined)
      : new Operation<void>(lane.group, prepared, undefined, undefined);
  lane.start(operation, prepared, NO_ARRAYS, options);
  return operation;
}
