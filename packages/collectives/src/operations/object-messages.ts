import type { ObjectCall } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/any-options.js';
import type { ReceivedObject, Source } from '../call/options.js';
import { refused } from '../work/operation.js';
import { after, finished, type Steps, Task } from '../work/task.js';
import type { Work } from '../work/work.js';
import { type Envelope, envelopeOf, TAGS, transfer } from './messages.js';
import { decode, encode, roomFor } from './serialization.js';

/*
 * An object is two messages. The header, [length, serial number], goes on a slot of its tag, and both ends
 * post it during the call, which keeps objects in order. The bytes go on a slot that only they use.
 */
const HEADER_SLOTS = TAGS;
const BODY_SLOTS = 2 * TAGS;

/** Leaves the whole call to a backend that has a format of its own for values. */
function delegate<T>(group: GroupState, envelope: Envelope, values: unknown[], options: AnyOptions): Work<T> {
  const { name, peers: peer, tag } = envelope;
  const call = { name, peer, tag, values } as ObjectCall;
  const plan = group.backend.prepareObjects!(call);
  const operation = transfer(group, envelope, new Uint8Array(0), HEADER_SLOTS + tag, options, plan);
  return after(operation, (received) => (received && { source: received.source, value: call.result }) as T);
}

export function sendObject(group: GroupState, value: unknown, dst: number, options: AnyOptions): Work<void> {
  const envelope = envelopeOf(group, 'sendObject', false, dst, options);
  if (group.open && group.backend.prepareObjects) return delegate(group, envelope, [value], options);
  const bytes = encode(envelope.name, value);
  if (!group.open) return refused(group, envelope);

  function* steps(): Steps<void> {
    const serial = group.count(envelope.name);
    const header = Float64Array.of(bytes.length, serial);
    const first = transfer(group, envelope, header, HEADER_SLOTS + envelope.tag, options).claim();
    const second = transfer(group, envelope, bytes, BODY_SLOTS + serial, options).claim();
    yield second;
    yield* finished(first);
    second.result();
  }
  return new Task(group, envelope, steps());
}

export function recvObject<T>(group: GroupState, src: Source, options: AnyOptions): Work<ReceivedObject<T>> {
  const envelope = envelopeOf(group, 'recvObject', true, src, options);
  const limits = { timeout: options.timeout, signal: options.signal };
  if (!group.open) return refused(group, envelope);
  if (group.backend.prepareObjects) return delegate(group, envelope, [], limits);

  function* steps(): Steps<ReceivedObject<T>> {
    const header = new Float64Array(2);
    const { source } = (yield* finished(
      transfer(group, envelope, header, HEADER_SLOTS + envelope.tag, limits),
    ))!;
    const bytes = roomFor(group, envelope.name, source, header[0]);
    yield* finished(transfer(group, { ...envelope, peers: source }, bytes, BODY_SLOTS + header[1], limits));
    return { source, value: decode<T>(group, envelope.name, source, bytes) };
  }
  return new Task(group, envelope, steps());
}
