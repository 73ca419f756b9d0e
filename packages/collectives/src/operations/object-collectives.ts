import type { ObjectCall } from '@allranks/core';
import { checkCapable } from '../backend/capabilities.js';
import type { GroupState } from '../backend/group-state.js';
import { wrongType } from '../call/arguments.js';
import { rootOf } from '../call/code.js';
import {
  ALL_GATHER_OBJECT,
  BROADCAST_OBJECT,
  GATHER_OBJECT,
  type Kind,
  SCATTER_OBJECT,
} from '../call/kinds.js';
import { type AnyOptions, checkOptions } from '../call/options.js';
import { errorOf, type Operation } from '../work/operation.js';
import { finished, type Steps, Task } from '../work/task.js';
import { whenAborted } from '../work/triggers.js';
import { withBlocks } from './blocks.js';
import { startForeign } from './foreign-objects.js';
import { inPlace } from './in-place.js';
import { refused } from './messages.js';
import { decode, encode, roomFor } from './serialization.js';

/**
 * An object collective is two collectives. The first moves the lengths, and takes the call's place in the
 * group's order. The second moves the bytes, on the group's twin, after those of all earlier object calls.
 */
interface Exchange<Bytes, T> {
  lengths(on: GroupState, options: AnyOptions): Operation;
  bytes(on: GroupState, options: AnyOptions): Operation<Bytes>;
  read(bytes: Bytes): T;
}

function run<Bytes, T>(
  group: GroupState,
  kind: Kind,
  options: AnyOptions,
  exchange: Exchange<Bytes, T>,
): Operation<T> {
  checkCapable(group.backend, kind);
  if (!group.open) return refused(group, kind);
  const { root, timeout, signal } = options;
  const previous = group.lastObjectCall;

  function* steps(): Steps<T> {
    // The other ranks may be in either collective.
    const giveUp = (reason: string) => {
      group.backend.abort(reason);
      group.objects.backend.abort(reason);
    };
    const stopWatching = whenAborted(signal, () => giveUp(`a signal ended its ${kind.name}`));
    let bytes: Bytes;
    try {
      yield* finished(exchange.lengths(group, { root, timeout, even: true }));
      if (previous) yield previous;
      bytes = yield* finished(exchange.bytes(group.objects, { root, timeout }));
    } catch (error) {
      const cause = group.backend.failure?.();
      giveUp(`its ${kind.name} failed`);
      signal?.throwIfAborted();
      throw cause ? errorOf(group, kind.name, cause) : error;
    } finally {
      stopWatching();
    }
    return exchange.read(bytes);
  }

  const task = new Task(group, kind, steps());
  if (task.pending) {
    group.lastObjectCall = task;
    task.listen(() => {
      if (group.lastObjectCall === task) group.lastObjectCall = undefined;
    });
  }
  return task;
}

function checkedRoot(group: GroupState, kind: Kind, options: AnyOptions): number {
  checkOptions(kind.name, options);
  return rootOf(kind, options, group.size);
}

/** Gives the operation if the backend has a format of its own for values. */
function foreign<T>(
  group: GroupState,
  kind: Kind,
  root: number,
  values: readonly unknown[],
  options: AnyOptions,
) {
  if (!group.backend.prepareObjects) return undefined;
  const read = (results: unknown[]) =>
    kind === ALL_GATHER_OBJECT
      ? results
      : kind !== GATHER_OBJECT
        ? results[0]
        : group.rank === root
          ? results
          : null;
  return startForeign<T>(
    group,
    { name: kind.name as ObjectCall['name'], peer: root, tag: 0, values },
    options,
    read,
  );
}

export function broadcastObject<T>(group: GroupState, value: unknown, options: AnyOptions): Operation<T> {
  const kind = BROADCAST_OBJECT;
  const root = checkedRoot(group, kind, options);
  const whole = foreign<T>(group, kind, root, group.rank === root ? [value] : [], options);
  if (whole) return whole;
  const own = group.rank === root ? encode(kind.name, value) : undefined;
  const length = Float64Array.of(own?.length ?? 0);
  return run(group, kind, options, {
    lengths: (on, step) => inPlace(on, kind, length, step),
    bytes: (on, step) => inPlace(on, kind, own ?? roomFor(group, kind.name, root, length[0]), step),
    read: (bytes) => decode<T>(group, kind.name, root, bytes),
  });
}

function gatherObjects<T>(
  group: GroupState,
  kind: Kind,
  value: T,
  options: AnyOptions,
): Operation<T[] | null> {
  const root = checkedRoot(group, kind, options);
  const whole = foreign<T[] | null>(group, kind, root, [value], options);
  if (whole) return whole;
  const own = encode(kind.name, value);
  const lengths = !kind.rooted || group.rank === root ? new Float64Array(group.size) : null;
  const room = (length: number, rank: number) =>
    rank === group.rank ? own : roomFor(group, kind.name, rank, length);
  return run(group, kind, options, {
    lengths: (on, step) => withBlocks(on, kind, lengths, Float64Array.of(own.length), undefined, step),
    bytes(on, step) {
      const all = lengths && Array.from(lengths, room);
      return withBlocks(on, kind, all, own, all, step);
    },
    read: (all) => all?.map((bytes, rank) => decode<T>(group, kind.name, rank, bytes)) ?? null,
  });
}

export function allGatherObject<T>(group: GroupState, value: T, options: AnyOptions): Operation<T[]> {
  return gatherObjects(group, ALL_GATHER_OBJECT, value, options) as Operation<T[]>;
}

export function gatherObject<T>(group: GroupState, value: T, options: AnyOptions): Operation<T[] | null> {
  return gatherObjects(group, GATHER_OBJECT, value, options);
}

export function scatterObject<T>(
  group: GroupState,
  values: readonly T[] | null | undefined,
  options: AnyOptions,
): Operation<T> {
  const kind = SCATTER_OBJECT;
  const root = checkedRoot(group, kind, options);
  if (group.rank === root) {
    if (!Array.isArray(values)) throw wrongType(kind.name, 'values', 'a list on the root', values);
    if (values.length !== group.size) {
      throw new RangeError(
        `${kind.name}: the root must give ${group.size} values, but gave ${values.length}`,
      );
    }
  }
  const given = group.rank === root ? Array.from(values!) : null;
  const whole = foreign<T>(group, kind, root, given ?? [], options);
  if (whole) return whole;
  const all = given?.map((value) => encode(kind.name, value));
  const lengths = all && Float64Array.from(all, (bytes) => bytes.length);
  const length = new Float64Array(1);
  return run(group, kind, options, {
    lengths: (on, step) => withBlocks(on, kind, lengths, length, undefined, step),
    bytes(on, step) {
      const own = all?.[root] ?? roomFor(group, kind.name, root, length[0]);
      return withBlocks(on, kind, all, own, own, step);
    },
    read: (bytes) => decode<T>(group, kind.name, root, bytes),
  });
}
