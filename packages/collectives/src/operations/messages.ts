import type { Failure, Ticket, TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { checkInteger, checkRanks, checkSettings, wrongType } from '../call/arguments.js';
import { typeOf } from '../call/arrays.js';
import type { BatchEntry, Received, Source } from '../call/options.js';
import { canShrink, Staging } from '../call/staging.js';
import { listRanks } from '../call/wording.js';
import { operations } from '../observe/events.js';
import { type Label, Operation, refused } from '../work/operation.js';

/** Slots below this are the user's tags. */
export const TAGS = 2 ** 32;

/** Where a message of one public call goes, or may come from. */
export interface Envelope extends Label {
  readonly receives: boolean;
  /** A rank of the group, a list of them, or -1 for any. */
  readonly peers: number | readonly number[];
  /** What an error calls the slot. */
  readonly tag: number;
}

/** A send, which resolves to nothing, or a receive. */
export class Transfer<T = Received> extends Operation<T | undefined> {
  declare readonly group: GroupState;
  declare readonly label: Envelope;

  override settle(failure: Failure | undefined, source: number, byteLength: number): void {
    if (failure === undefined) {
      const { receives, peers } = this.label;
      this.group.transfers[receives ? source : (peers as number)]++;
      if (receives) this.received(source, byteLength);
    }
    super.settle(failure, source, byteLength);
  }

  /** Sets the outcome, or fails. */
  protected received(source: number, byteLength: number): void {
    this.outcome = { source, byteLength };
  }

  /** Starts it, by calling the backend in `begin`. */
  start(data: TypedArray, slot: number, signal: AbortSignal | undefined, begin: () => Ticket): this {
    const { observed, backend } = this.group;
    const { receives, peers } = this.label;
    if (operations.hasSubscribers)
      observed.message(this, data, slot, receives ? undefined : (peers as number));
    try {
      if (signal?.aborted) this.fail(signal.reason);
      else this.ticket = begin();
    } catch (error) {
      throw this.abandon(error);
    }
    if (signal !== undefined) this.watch(signal, (reason) => backend.cancel(this.ticket, reason));
    return this;
  }

  override describe(): string {
    const { name, receives, peers, tag, describe } = this.label;
    if (describe) return describe(0);
    const who = peers === -1 ? 'any rank' : listRanks([peers].flat().map((peer) => this.group.ranks[peer]));
    return `${name}(${receives ? 'from' : 'to'} ${who}, tag ${tag})`;
  }
}

function peersOf(size: number, name: string, receives: boolean, peer: Source): Envelope['peers'] {
  if (!receives || typeof peer === 'number')
    return checkInteger(name, receives ? 'src' : 'dst', peer, 0, size - 1);
  if (peer === 'any') return -1;
  if (Array.isArray(peer)) return checkRanks(name, 'src', peer, size);
  throw wrongType(name, 'src', "a rank, a list of ranks or 'any'", peer);
}

const tagOf = (where: string, tag: unknown = 0) => checkInteger(where, 'tag', tag, 0, TAGS - 1);

/** Checks the peer and the options of a send or receive. */
export function envelopeOf(
  { size }: GroupState,
  name: string,
  receives: boolean,
  peer: Source,
  options: AnyOptions,
): Envelope {
  checkOptions(name, options);
  return { name, receives, peers: peersOf(size, name, receives, peer), tag: tagOf(name, options.tag) };
}

/** Starts a transfer whose arguments were checked. */
export function transfer(
  group: GroupState,
  envelope: Envelope,
  data: TypedArray,
  slot: number,
  { signal, timeout = group.timeout }: AnyOptions,
): Operation<Received | undefined> {
  const { backend } = group;
  const { receives, peers } = envelope;
  const staging = canShrink(data) ? new Staging(envelope.name, [data], receives ? 1 : 0) : undefined;
  const operation = new Transfer<Received>(group, envelope, undefined, data);
  if (staging) operation.stage(staging);
  const array = staging ? staging.arrays[0] : data;
  return operation.start(data, slot, signal, () =>
    receives
      ? backend.recv(array, peers, slot, timeout, operation)
      : backend.send(array, peers as number, slot, timeout, operation),
  );
}

function start<T>(group: GroupState, envelope: Envelope, data: TypedArray, options: AnyOptions) {
  return (
    group.open ? transfer(group, envelope, data, envelope.tag, options) : refused(group, envelope)
  ) as Operation<T>;
}

/** send or recv. */
export function message<T>(
  group: GroupState,
  name: 'send' | 'recv',
  data: TypedArray,
  peer: Source,
  options: AnyOptions,
): Operation<T> {
  const envelope = envelopeOf(group, name, name === 'recv', peer, options);
  typeOf(name, 'data', data, options.dtype);
  return start(group, envelope, data, options);
}

/** Checks every entry before it starts the first. */
export function batch(group: GroupState, entries: readonly BatchEntry[], options: AnyOptions) {
  checkSettings('batch', options, ['timeout', 'signal']);
  if (!Array.isArray(entries)) throw wrongType('batch', 'entries', 'a list', entries);
  const checked = Array.from(entries, (entry: BatchEntry) => {
    const op = entry?.op;
    if (op !== 'send' && op !== 'recv') throw wrongType('batch', "each entry's op", "'send' or 'recv'", op);
    const { data, peer, tag } = entry;
    typeOf('batch', "each entry's data", data);
    return { data, envelope: envelopeOf(group, op, op === 'recv', peer, { tag: tagOf('batch', tag) }) };
  });
  return checked.map(({ envelope, data }) => start<Received | undefined>(group, envelope, data, options));
}
