import { checkOptions, wrongType } from '../call/arguments.js';
import { rootOf } from '../call/code.js';
import {
  ALL_GATHER_OBJECT,
  BROADCAST_OBJECT,
  GATHER_OBJECT,
  type Kind,
  SCATTER_OBJECT,
} from '../call/kinds.js';
import { explain } from '../group/explain.js';
import type { Group } from '../group/group.js';
import type { Lane } from '../group/lane.js';
import type { AnyOptions } from '../options.js';
import type { Operation } from '../work/operation.js';
import { finished, type Steps, Task } from '../work/task.js';
import { whenAborted } from '../work/triggers.js';
import { withBlocks } from './blocks.js';
import { inPlace } from './in-place.js';
import { refused } from './messages.js';
import { decode, encode, roomFor } from './serialization.js';

/**
 * An object collective is two collectives. The first moves the lengths, and takes the call's place in the
 * group's order. The second moves the bytes, in the payload lane, after those of all earlier object calls.
 */
interface Exchange<Bytes, T> {
  lengths(lane: Lane, options: AnyOptions): Operation;
  bytes(lane: Lane, options: AnyOptions): Operation<Bytes>;
  read(bytes: Bytes): T;
}

function run<Bytes, T>(
  group: Group,
  kind: Kind,
  options: AnyOptions,
  exchange: Exchange<Bytes, T>,
): Operation<T> {
  if (!group.lane.open) return refused(group, kind);
  const { root, timeout, signal } = options;
  const previous = group.lastObjectCall;

  function* steps(): Steps<T> {
    // The other ranks may be in either lane.
    const giveUp = (reason: string) => {
      group.lane.channel.abort(reason);
      group.payloadLane.channel.abort(reason);
    };
    const stopWatching = whenAborted(signal, () => giveUp(`a signal ended its ${kind.name}`));
    let bytes: Bytes;
    try {
      yield* finished(exchange.lengths(group.lane, { root, timeout, even: true }));
      if (previous) yield previous;
      bytes = yield* finished(exchange.bytes(group.payloadLane, { root, timeout }));
    } catch (error) {
      const cause = group.lane.channel.failure();
      giveUp(`its ${kind.name} failed`);
      signal?.throwIfAborted();
      throw cause ? explain(group, kind.name, cause) : error;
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

function checkedRoot(group: Group, kind: Kind, options: AnyOptions): number {
  checkOptions(kind.name, options);
  return rootOf(kind, options, group.size);
}

export function broadcastObject<T>(group: Group, value: unknown, options: AnyOptions): Operation<T> {
  const kind = BROADCAST_OBJECT;
  const root = checkedRoot(group, kind, options);
  const own = group.rank === root ? encode(kind.name, value) : undefined;
  const length = Float64Array.of(own?.length ?? 0);
  return run(group, kind, options, {
    lengths: (lane, step) => inPlace(lane, kind, length, step),
    bytes: (lane, step) => inPlace(lane, kind, own ?? roomFor(group, kind.name, root, length[0]), step),
    read: (bytes) => decode<T>(group, kind.name, root, bytes),
  });
}

function gatherObjects<T>(group: Group, kind: Kind, value: T, options: AnyOptions): Operation<T[] | null> {
  const root = checkedRoot(group, kind, options);
  const own = encode(kind.name, value);
  const lengths = !kind.rooted || group.rank === root ? new Float64Array(group.size) : null;
  const room = (length: number, rank: number) =>
    rank === group.rank ? own : roomFor(group, kind.name, rank, length);
  return run(group, kind, options, {
    lengths: (lane, step) => withBlocks(lane, kind, lengths, Float64Array.of(own.length), undefined, step),
    bytes(lane, step) {
      const all = lengths && Array.from(lengths, room);
      return withBlocks(lane, kind, all, own, all, step);
    },
    read: (all) => all?.map((bytes, rank) => decode<T>(group, kind.name, rank, bytes)) ?? null,
  });
}

export function allGatherObject<T>(group: Group, value: T, options: AnyOptions): Operation<T[]> {
  return gatherObjects(group, ALL_GATHER_OBJECT, value, options) as Operation<T[]>;
}

export function gatherObject<T>(group: Group, value: T, options: AnyOptions): Operation<T[] | null> {
  return gatherObjects(group, GATHER_OBJECT, value, options);
}

export function scatterObject<T>(
  group: Group,
  values: readonly T[] | null | undefined,
  options: AnyOptions,
): Operation<T> {
  const kind = SCATTER_OBJECT;
  const root = checkedRoot(group, kind, options);
  let all: Uint8Array[] | null = null;
  if (group.rank === root) {
    if (!Array.isArray(values)) throw wrongType(kind.name, 'values', 'a list on the root', values);
    if (values.length !== group.size) {
      throw new RangeError(
        `${kind.name}: the root must give ${group.size} values, but gave ${values.length}`,
      );
    }
    all = Array.from(values, (value) => encode(kind.name, value));
  }
  const lengths = all && Float64Array.from(all, (bytes) => bytes.length);
  const length = new Float64Array(1);
  return run(group, kind, options, {
    lengths: (lane, step) => withBlocks(lane, kind, lengths, length, undefined, step),
    bytes(lane, step) {
      const own = all?.[root] ?? roomFor(group, kind.name, root, length[0]);
      return withBlocks(lane, kind, all, own, own, step);
    },
    read: (bytes) => decode<T>(group, kind.name, root, bytes),
  });
}
