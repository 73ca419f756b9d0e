/*
 * allReduceObject, by recursive doubling over any number of ranks. The group is halved again and again. From the smallest
 * parts up, each rank gets the other half's value from a rank there, and combines the two, the lower half's first. So all
 * work out the same expression, in ceil(log2 p) rounds. Then they compare what came of it.
 */

import { checkCapable } from '../backend/capabilities.js';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { piecesOf } from '../call/arrays.js';
import { hashOf } from '../call/digest.js';
import { ALL_REDUCE_OBJECT } from '../call/kinds.js';
import type { Operation } from '../work/operation.js';
import { after, finished, type Steps } from '../work/task.js';
import { prepareInBackend } from './object-collectives.js';
import { all, ParcelExchange } from './parcel-exchange.js';
import { open, snapshot } from './parcels.js';
import type { Parcel } from './serialization.js';
import { type Thrown, thrownAgain, toThrown } from './thrown.js';
import { inTwoSteps } from './two-steps.js';

const where = ALL_REDUCE_OBJECT.name;

/** What travels in place of a value once `combine` has thrown. Its head says only that it has no arrays. */
const NO_VALUE: Parcel = { head: new Uint8Array(8), arrays: [] };
const isValue = ({ head }: Parcel) => head.length > NO_VALUE.head.length;

interface Round {
  readonly isLower: boolean;
  readonly source: number;
  /** None, one, or two where the other half is the larger. */
  readonly targets: readonly number[];
}

function roundsOf(rank: number, start: number, end: number): Round[] {
  if (end - start === 1) return [];
  const middle = Math.ceil((start + end) / 2);
  const isLower = rank < middle;
  const [from, to, otherFrom, otherTo] = isLower
    ? [start, middle, middle, end]
    : [middle, end, start, middle];
  const source = otherFrom + ((rank - from) % (otherTo - otherFrom));
  const targets = [rank - from, rank - from + to - from].map((place) => otherFrom + place);
  return [
    ...roundsOf(rank, from, to),
    { isLower, source, targets: targets.filter((peer) => peer < otherTo) },
  ];
}

const digestOf = ({ head, arrays }: Parcel) =>
  hashOf([head, ...arrays].flatMap((bytes) => [...piecesOf(bytes)]));

/** What a rank says of its result: its digest, what was thrown there, or nothing if that happened elsewhere. */
type Verdict = string | Thrown | null;

function refusingPromises<T>(combine: (a: T, b: T) => T): (a: T, b: T) => T {
  return (a, b) => {
    const result = combine(a, b);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new TypeError(`${where}: combine must return the value itself, but returned a promise`);
  };
}

function* reduce<T>(
  group: GroupState,
  parcels: ParcelExchange,
  first: Parcel,
  combine: (a: T, b: T) => T,
): Steps<() => T> {
  const { rank, size } = group;
  let own = first;
  let caught: { error: unknown } | undefined;
  for (const { isLower, source, targets } of roundsOf(rank, 0, size)) {
    const sends = targets.flatMap((peer) => parcels.send(own, peer));
    const theirs = yield* parcels.receive(source);
    yield* all(sends);
    const mine = own;
    own = NO_VALUE;
    if (!isValue(mine) || !isValue(theirs)) continue;
    try {
      const [here, there] = [open<T>(group, where, rank, mine), open<T>(group, where, source, theirs)];
      own = snapshot(group, where, isLower ? combine(here, there) : combine(there, here));
    } catch (error) {
      caught = { error };
    }
  }

  function* gather(parcel: Parcel): Steps<Parcel[]> {
    return yield* parcels.move([parcel], yield* finished(parcels.announce(group.objects, [parcel])));
  }
  const verdict: Verdict = caught ? toThrown(caught.error) : isValue(own) ? digestOf(own) : null;
  const verdicts = (yield* gather(snapshot(group, where, verdict))).map((parcel, sender) =>
    open<Verdict>(group, where, sender, parcel),
  );
  const thrower = verdicts.findIndex((each) => typeof each === 'object' && each !== null);
  if (thrower >= 0) {
    return () => {
      throw thrower === rank ? caught!.error : thrownAgain(verdicts[thrower] as Thrown);
    };
  }
  // A `combine` that depends on more than its arguments must not leave the ranks with different results.
  const agree = verdicts.every((each) => each === verdict);
  const [result] = agree ? [own] : yield* gather(rank === 0 ? own : NO_VALUE);
  return () => open(group, where, agree ? rank : 0, result);
}

export function allReduceObject<T>(
  group: GroupState,
  value: T,
  given: (a: T, b: T) => T,
  options: AnyOptions,
): Operation<T> {
  if (typeof given !== 'function') throw wrongType(where, 'combine', 'a function of two values', given);
  checkOptions(where, options);
  const combine = refusingPromises(given);
  if (group.open && group.backend.prepareObjects) {
    // Its peers may know no such call, and no second step. They can gather, and fold by themselves.
    const call = { name: 'allGatherObject', peer: 0, tag: 0, values: [value] } as const;
    return after(prepareInBackend<T[]>(group, where, call, options)(), (values) => values.reduce(combine));
  }
  checkCapable(group.backend, ALL_REDUCE_OBJECT);
  const own = snapshot(group, where, value);
  const parcels = new ParcelExchange(group, ALL_REDUCE_OBJECT, 0, options);
  return inTwoSteps(group, ALL_REDUCE_OBJECT, options.signal, {
    enter: () => parcels.announce(group, [own]),
    move: () => reduce(group, parcels, own, combine),
    finish: (result) => result(),
  });
}
