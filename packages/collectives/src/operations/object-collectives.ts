import { DistError, type Failure, type ObjectCall, type TypedArray } from '@allranks/core';
import { checkCapable } from '../backend/capabilities.js';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { rootOf } from '../call/code.js';
import { BROADCAST_OBJECT, type Kind, SCATTER_OBJECT } from '../call/kinds.js';
import { errorOf, type Operation, refused } from '../work/operation.js';
import { after, finished, type Steps, Task } from '../work/task.js';
import type { Turn } from '../work/turns.js';
import { withBlocks } from './blocks.js';
import { inPlace } from './in-place.js';
import { decode, encode, roomFor, unreadable } from './serialization.js';
import { now } from './start.js';

const gathers = (kind: Kind) => kind !== BROADCAST_OBJECT && kind !== SCATTER_OBJECT;

/** The values that this rank gives. */
function valuesOf({ rank, size }: GroupState, kind: Kind, root: number, given: unknown): unknown[] {
  if (!gathers(kind) && rank !== root) return [];
  if (kind !== SCATTER_OBJECT) return [given];
  if (!Array.isArray(given)) throw wrongType(kind.name, 'values', 'a list on the root', given);
  if (given.length === size) return Array.from(given);
  throw new RangeError(`${kind.name}: the root must give ${size} values, but gave ${given.length}`);
}

/** The group's failure, if that says more than the error of a step, and is not that of a later call. */
function causeOf(error: unknown, failure: Failure | undefined, hasLengths: boolean): Failure | undefined {
  if (!hasLengths) return failure;
  const followed =
    error instanceof DistError && ['ERR_DIST_ABORTED', 'ERR_DIST_PEER_LEFT'].includes(error.code);
  return followed && failure?.kind !== 'timeout' && failure?.kind !== 'mismatch' ? failure : undefined;
}

/**
 * Two collectives. The first moves the lengths, and takes the call's place in the group's order. The second moves
 * the bytes, on the group's twin, after those of all earlier object calls. A failure ends both from this call on.
 */
function* exchange(
  group: GroupState,
  kind: Kind,
  root: number,
  own: Uint8Array[],
  options: AnyOptions,
  turn: Turn,
): Steps<unknown> {
  const { rank, backend, objectTurns } = group;
  const { timeout, signal } = options;
  const senders = !gathers(kind) ? [root] : !kind.rooted || rank === root ? [...group.ranks.keys()] : [];
  let started = false;

  /** Gives an array from each sender. What this rank sends to itself stays where it is. */
  function* move<T extends TypedArray>(
    on: GroupState,
    sent: T[],
    room: (sender: number, index: number) => T,
  ): Steps<T[]> {
    const taken = senders.map((sender, index) =>
      sender === rank ? (sent[rank] ?? sent[0]) : room(sender, index),
    );
    const [many, [single]] = gathers(kind) ? [taken, sent] : [sent, taken];
    const step = { root, timeout, signal, even: on === group };
    const work: Operation =
      kind === BROADCAST_OBJECT
        ? inPlace(now, on, kind, single, step)
        : withBlocks(now, on, kind, many.length > 0 ? many : null, single, undefined, step);
    started = true;
    yield* finished(work);
    return taken;
  }

  let lengths: Float64Array[] | undefined;
  let all: Uint8Array[];
  try {
    const ownLengths = own.map(({ length }) => Float64Array.of(length));
    lengths = yield* move(group, ownLengths, () => new Float64Array(1));
    yield* objectTurns.wait(turn, group, kind, signal);
    all = yield* move(group.objects, own, (sender, index) =>
      roomFor(group, kind.name, sender, lengths![index][0]),
    );
  } catch (error) {
    const cause = causeOf(error, backend.failure?.(), lengths !== undefined);
    const reason = signal?.aborted ? `a signal ended its ${kind.name}` : `its ${kind.name} failed`;
    // The other ranks may be in either collective. Once the first has finished, so have all before it.
    if (lengths) backend.abort(reason);
    else if (!started) (backend.abortNext ?? backend.abort).call(backend, reason);
    objectTurns.leave(turn, () => group.objects.backend.abort(reason));
    signal?.throwIfAborted();
    throw cause ? errorOf(group, kind.name, cause) : error;
  }
  objectTurns.leave(turn, () => {});
  const values = all.map((bytes, index) => decode(group, kind.name, senders[index], bytes));
  return !gathers(kind) ? values[0] : values.length > 0 ? values : null;
}

/** Succeeds once the object collectives that were called so far have ended. */
export function afterObjects(group: GroupState, kind: Kind): Operation<void> {
  function* wait(turn: Turn): Steps<void> {
    yield* group.objectTurns.wait(turn, group, kind, undefined);
    group.objectTurns.leave(turn, () => {});
  }
  return group.objectTurns.enter((turn) => new Task(group, kind, wait(turn)));
}

/** broadcastObject, allGatherObject, gatherObject or scatterObject. */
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
    const call = { name, peer: root, tag: 0, values } as ObjectCall;
    const plan = group.backend.prepareObjects(call);
    return after(group.start({ name, plan }, [], 0, undefined, options, 0, false), () => {
      if (call.unreadable) throw unreadable(group, name, call.unreadable.source, call.unreadable.cause);
      return call.result as T;
    });
  }
  checkCapable(group.backend, kind);
  const own = values.map((value) => encode(name, value));
  if (!group.open) return refused(group, kind);
  return group.objectTurns.enter(
    (turn) => new Task(group, kind, exchange(group, kind, root, own, options, turn) as Steps<T>),
  );
}
