import type { Failure, TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { checkInteger, checkRanks, checkSettings, wrongType } from '../call/arguments.js';
import { typeOf } from '../call/arrays.js';
import {
  type AnyOptions,
  type BatchEntry,
  checkOptions,
  type Received,
  type Source,
} from '../call/options.js';
import { canShrink, Staging } from '../call/staging.js';
import { closedError, listRanks } from '../call/wording.js';
import { operations } from '../observe/events.js';
import { type Label, Operation } from '../work/operation.js';

/** Slots below this are the user's tags. */
export const TAGS = 2 ** 32;

/** A rank of the group, a list of them, or -1 for any. */
export type Peers = number | readonly number[];

/** One direction of one public call. */
export interface Direction extends Label {
  readonly receives: boolean;
}

const SEND: Direction = { name: 'send', receives: false };
const RECV: Direction = { name: 'recv', receives: true };

/** A send, which resolves to nothing, or a receive. */
class Transfer extends Operation<Received | undefined> {
  declare readonly group: GroupState;
  declare readonly label: Direction;
  declare readonly peers: Peers;
  declare readonly tag: number;

  constructor(group: GroupState, direction: Direction, data: TypedArray, peers: Peers, tag: number) {
    super(group, direction, undefined, data);
    this.peers = peers;
    this.tag = tag;
  }

  override settle(failure: Failure | undefined, source: number, byteLength: number): void {
    if (failure === undefined) {
      const { receives } = this.label;
      if (receives) this.outcome = { source, byteLength };
      this.group.transfers[receives ? source : (this.peers as number)]++;
    }
    super.settle(failure, source, byteLength);
  }

  override describe(): string {
    const { peers, label, group } = this;
    const who = peers === -1 ? 'any rank' : listRanks([peers].flat().map((peer) => group.ranks[peer]));
    return `${label.name}(${label.receives ? 'from' : 'to'} ${who}, tag ${this.tag})`;
  }
}

export function peersOf({ size }: GroupState, { name, receives }: Direction, peer: Source): Peers {
  if (!receives) return checkInteger(name, 'dst', peer, 0, size - 1);
  if (typeof peer === 'number') return checkInteger(name, 'src', peer, 0, size - 1);
  if (peer === 'any') return -1;
  if (Array.isArray(peer)) return checkRanks(name, 'src', peer, size);
  throw wrongType(name, 'src', "a rank, a list of ranks or 'any'", peer);
}

export function tagOf(where: string, tag: unknown): number {
  return tag === undefined ? 0 : checkInteger(where, 'tag', tag, 0, TAGS - 1);
}

/** Starts a transfer whose arguments were checked. `tag` is what an error calls the slot. */
export function transfer(
  group: GroupState,
  direction: Direction,
  data: TypedArray,
  peers: Peers,
  slot: number,
  tag: number,
  options: AnyOptions,
): Operation<Received | undefined> {
  const { signal, timeout = group.timeout } = options;
  const { receives } = direction;
  const staging = canShrink(data) ? new Staging(direction.name, [data], receives ? 1 : 0) : undefined;
  const operation = new Transfer(group, direction, data, peers, tag);
  if (staging) operation.stage(staging);
  if (signal?.aborted) {
    const to = receives ? undefined : group.ranks[peers as number];
    if (operations.hasSubscribers) group.observed.report(operation, [data], { slot, to });
    operation.fail(signal.reason);
    return operation;
  }
  const backend = operations.hasSubscribers ? group.observed : group.backend;
  const array = staging ? staging.arrays[0] : data;
  try {
    operation.ticket = receives
      ? backend.recv(array, peers, slot, timeout, operation)
      : backend.send(array, peers as number, slot, timeout, operation);
  } catch (error) {
    throw operation.abandon(error);
  }
  if (signal !== undefined) cancelOn(signal, operation);
  return operation;
}

export function cancelOn(signal: AbortSignal, operation: Operation): void {
  operation.watch(signal, (reason) => operation.group.backend.cancel(operation.ticket, reason));
}

/** An operation that has failed because its group is closed. */
export function refused<T>(group: GroupState, label: Label): Operation<T> {
  const operation = new Operation<T>(group, label, undefined, undefined);
  operation.fail(closedError(group, label.name));
  return operation;
}

function message(
  group: GroupState,
  direction: Direction,
  data: TypedArray,
  peer: Source,
  options: AnyOptions,
) {
  const where = direction.name;
  checkOptions(where, options);
  typeOf(where, 'data', data, options.dtype);
  const peers = peersOf(group, direction, peer);
  const tag = tagOf(where, options.tag);
  return group.open ? transfer(group, direction, data, peers, tag, tag, options) : refused(group, direction);
}

export function send(group: GroupState, data: TypedArray, dst: number, options: AnyOptions): Operation<void> {
  return message(group, SEND, data, dst, options) as Operation<void>;
}

export function recv(
  group: GroupState,
  data: TypedArray,
  src: Source,
  options: AnyOptions,
): Operation<Received> {
  return message(group, RECV, data, src, options) as Operation<Received>;
}

/** Checks every entry before it starts the first. */
export function batch(group: GroupState, entries: readonly BatchEntry[], options: AnyOptions) {
  checkSettings('batch', options, ['timeout', 'signal']);
  if (!Array.isArray(entries)) throw wrongType('batch', 'entries', 'a list', entries);
  const checked = Array.from(entries, (entry: BatchEntry) => {
    const op = entry?.op;
    if (op !== 'send' && op !== 'recv') throw wrongType('batch', "each entry's op", "'send' or 'recv'", op);
    const direction = op === 'send' ? SEND : RECV;
    const { data } = entry;
    typeOf('batch', "each entry's data", data);
    return { direction, data, peers: peersOf(group, direction, entry.peer), tag: tagOf('batch', entry.tag) };
  });
  return checked.map(({ direction, data, peers, tag }) =>
    group.open
      ? transfer(group, direction, data, peers, tag, tag, options)
      : refused<undefined>(group, direction),
  );
}
