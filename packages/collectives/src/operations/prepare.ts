import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions, NO_OPTIONS } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { checkAttached, isEmpty, isList } from '../call/arrays.js';
import * as kinds from '../call/kinds.js';
import type { Blocks } from '../call/options.js';
import type { PlanCache, Prepared } from '../call/plan-cache.js';
import { factorOf } from '../call/reduce-op.js';
import { canShrink } from '../call/staging.js';
import { workOf } from '../work/finished.js';
import { checkCanBlock, type Operation } from '../work/operation.js';
import type { PreparedCollective } from '../work/work.js';
import { allToAll } from './all-to-all.js';
import { barrier } from './barrier.js';
import { withBlocks } from './blocks.js';
import { allReduceList, inPlace } from './in-place.js';
import type { Start } from './start.js';

const forgotten = new FinalizationRegistry<[PlanCache, Prepared]>(([plans, prepared]) =>
  plans.letGo(prepared),
);

/** Keeps a call for later. Its two functions need no `this`. */
export const later: Start<unknown, PreparedCollective> = (
  group,
  prepared,
  given,
  writes,
  result,
  asked,
  shortfall,
) => {
  const arrays = [...given];
  const lengths = arrays.map((array) => array.length);
  const staged = arrays.some(canShrink);
  const { op, signal, timeout } = asked;
  const options = { op: typeof op === 'object' ? { ...op } : op, signal, timeout };
  const bound = staged
    ? undefined
    : prepared.plan?.bind?.(arrays, factorOf(op), timeout ?? group.timeout, shortfall);
  const plan: Prepared['plan'] = bound
    ? { run: (_arrays, _factor, _timeout, observer) => bound(observer) }
    : prepared.plan;
  const call = { ...prepared, plan };
  const start = (): Operation => {
    for (let index = 0; index < arrays.length; index++) {
      const array = arrays[index];
      if (array.length !== lengths[index] || isEmpty(array)) checkUnchanged(prepared, array, lengths[index]);
    }
    return group.start(call, arrays, writes, result, options, shortfall, staged);
  };
  const runSync = () => {
    checkCanBlock('runSync', group);
    return start().finishSync();
  };
  group.plans.hold(prepared);
  forgotten.register(start, [group.plans, prepared]);
  return { run: () => workOf(start()), runSync };
};

function checkUnchanged({ name }: Prepared, array: TypedArray, length: number): void {
  checkAttached(name, 'a prepared array', array);
  if (array.length === length) return;
  throw new RangeError(
    `${name}: a prepared array had ${length} elements, but its buffer was resized and it has ${array.length}`,
  );
}

function optionsOf(where: string, options: unknown = NO_OPTIONS): AnyOptions {
  checkOptions(where, options as AnyOptions);
  return options as AnyOptions;
}

/** What `ProcessGroup.prepare` does. Its overloads give the types of the arguments, and the operations check them. */
export function prepare(
  group: GroupState,
  name: string,
  [first, second, third]: readonly unknown[],
): PreparedCollective {
  const [data, list, blocks] = [first as TypedArray, first as TypedArray[], first as Blocks];
  const onOne = (kind: kinds.Kind) => inPlace(later, group, kind, data, optionsOf(name, second));
  const onList = (kind: kinds.Kind) => allReduceList(later, group, kind, list, optionsOf(name, second));
  const gathering = (kind: kinds.Kind) =>
    withBlocks(later, group, kind, blocks, second as TypedArray, first, optionsOf(name, third));
  const scattering = (kind: kinds.Kind) =>
    withBlocks(later, group, kind, second as Blocks, data, first, optionsOf(name, third));
  const collectives: Record<string, () => PreparedCollective> = {
    allReduce: () => (isList(first) ? onList : onOne)(kinds.ALL_REDUCE),
    allReduceCoalesced: () => onList(kinds.ALL_REDUCE_COALESCED),
    reduce: () => onOne(kinds.REDUCE),
    broadcast: () => onOne(kinds.BROADCAST),
    scan: () => onOne(optionsOf(name, second).exclusive ? kinds.EXCLUSIVE_SCAN : kinds.SCAN),
    allGather: () => gathering(kinds.ALL_GATHER),
    gather: () => gathering(kinds.GATHER),
    scatter: () => scattering(kinds.SCATTER),
    reduceScatter: () => scattering(kinds.REDUCE_SCATTER),
    allToAll: () =>
      allToAll(later, group, kinds.ALL_TO_ALL, blocks, second as Blocks, optionsOf(name, third)),
    barrier: () => barrier(later, group, kinds.BARRIER, optionsOf(name, first)),
  };
  if (typeof name === 'string' && Object.hasOwn(collectives, name)) return collectives[name]();
  throw wrongType('prepare', 'the name', `one of ${Object.keys(collectives).join(', ')}`, name);
}
