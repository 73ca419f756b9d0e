import type { ObjectCall } from '@allranks/core';
import { checkCapable } from '../backend/capabilities.js';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { rootOf } from '../call/code.js';
import { ALL_TO_ALL_OBJECT, GATHER_OBJECT, type Kind, SCATTER_OBJECT } from '../call/kinds.js';
import type { Operation } from '../work/operation.js';
import { after, finished, type Steps, Task } from '../work/task.js';
import { ParcelExchange } from './parcel-exchange.js';
import { open, snapshot, unreadable } from './parcels.js';
import type { Parcel } from './serialization.js';
import { inTwoSteps } from './two-steps.js';

const hasOneSender = ({ collective }: Kind) => collective === 'broadcast' || collective === 'scatter';

/** The values that this rank gives. */
function valuesOf({ rank, size }: GroupState, kind: Kind, root: number, given: unknown): unknown[] {
  if (hasOneSender(kind) && rank !== root) return [];
  if (kind !== SCATTER_OBJECT && kind !== ALL_TO_ALL_OBJECT) return [given];
  const [list, giver] = kind.rooted ? ['a list on the root', 'the root'] : ['a list', 'each rank'];
  if (!Array.isArray(given)) throw wrongType(kind.name, 'values', list, given);
  if (given.length === size) return Array.from(given);
  throw new RangeError(`${kind.name}: ${giver} must give ${size} values, but gave ${given.length}`);
}

/** Moves parcels as the kind's collective moves blocks, and hands `finish` the value of each rank that sent here. */
export function exchange<Value, T>(
  group: GroupState,
  kind: Kind,
  root: number,
  own: readonly Parcel[],
  options: AnyOptions,
  finish: (values: Value[]) => T,
): Operation<T> {
  const parcels = new ParcelExchange(group, kind, root, options);
  return inTwoSteps(group, kind, options.signal, {
    enter: () => parcels.announce(group, own),
    move: (notices) => parcels.move(own, notices),
    finish: (taken) => finish(taken.map((parcel, at) => open(group, kind.name, parcels.senders[at], parcel))),
  });
}

/**
 * Plans a call on a backend that has a format of its own for values. Gives the function that starts it.
 *
 * @param where - The user's call.
 */
export function prepareInBackend<T>(
  group: GroupState,
  where: string,
  call: ObjectCall,
  options: AnyOptions,
): () => Operation<T> {
  const plan = group.backend.prepareObjects!(call);
  return () =>
    after(group.start({ name: where, plan }, [], 0, undefined, options, 0, false), () => {
      if (call.unreadable) throw unreadable(group, where, call.unreadable.source, call.unreadable.cause);
      return call.result as T;
    });
}

/** Such a backend has no allToAllObject, so each rank scatters in turn. */
function scatterInTurn<T>(group: GroupState, kind: Kind, own: unknown[], options: AnyOptions): Operation<T> {
  const starts = group.ranks.map((_, peer) => {
    const call = { name: 'scatterObject', peer, tag: 0, values: peer === group.rank ? own : [] } as const;
    return prepareInBackend(group, kind.name, call, options);
  });
  function* steps(): Steps<T> {
    const scatters = starts.map((start) => start().claim());
    yield* scatters;
    const values: unknown[] = [];
    for (const scatter of scatters) values.push(yield* finished(scatter));
    return values as T;
  }
  return new Task(group, kind, steps());
}

/** broadcastObject, allGatherObject, gatherObject, scatterObject or allToAllObject. */
export function withObjects<T>(
  group: GroupState,
  kind: Kind,
  given: unknown,
  options: AnyOptions,
): Operation<T> {
  const { name } = kind;
  checkOptions(name, options);
  const root = rootOf(kind, options, group.size);
  const values = valuesOf(group, kind, root, given);
  if (group.open && group.backend.prepareObjects) {
    if (kind === ALL_TO_ALL_OBJECT) return scatterInTurn(group, kind, values, options);
    return prepareInBackend<T>(group, name, { name, peer: root, tag: 0, values } as ObjectCall, options)();
  }
  checkCapable(group.backend, kind);
  const keeps = (to: number) =>
    (kind === GATHER_OBJECT ? root : values.length > 1 ? to : group.rank) === group.rank;
  const own = values.map((value, to) => snapshot(group, name, value, keeps(to)));
  const finish = (taken: unknown[]) => (hasOneSender(kind) ? taken[0] : taken.length > 0 ? taken : null) as T;
  return exchange(group, kind, root, own, options, finish);
}
