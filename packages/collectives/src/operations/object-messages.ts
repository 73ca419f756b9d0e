import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions, type ReceivedObject, type Source } from '../call/options.js';
import type { Operation } from '../work/operation.js';
import { finished, type Steps, Task } from '../work/task.js';
import { startForeign } from './foreign-objects.js';
import { type Direction, peersOf, refused, TAGS, tagOf, transfer } from './messages.js';
import { decode, encode, roomFor } from './serialization.js';

/*
 * An object is two messages. The header, [length, serial number], goes on a slot of its tag, and both ends
 * post it during the call, which keeps objects in order. The bytes go on a slot that only they use.
 */
const HEADER_SLOTS = TAGS;
const BODY_SLOTS = 2 * TAGS;

const SEND: Direction = { name: 'sendObject', receives: false };
const RECV: Direction = { name: 'recvObject', receives: true };

export function sendObject(
  group: GroupState,
  value: unknown,
  dst: number,
  options: AnyOptions,
): Operation<void> {
  checkOptions(SEND.name, options);
  const peer = peersOf(group, SEND, dst);
  const tag = tagOf(SEND.name, options.tag);
  if (group.backend.prepareObjects) {
    return startForeign(group, { name: 'sendObject', peer, tag, values: [value] }, options, () => {});
  }
  const bytes = encode(SEND.name, value);
  if (!group.open) return refused(group, SEND);

  function* steps(): Steps<void> {
    const serial = group.count(SEND.name);
    const header = Float64Array.of(bytes.length, serial);
    const first = transfer(group, SEND, header, peer, HEADER_SLOTS + tag, tag, options).claim();
    const second = transfer(group, SEND, bytes, peer, BODY_SLOTS + serial, tag, options).claim();
    yield second;
    yield* finished(first);
    second.result();
  }
  return new Task(group, SEND, steps());
}

export function recvObject<T>(
  group: GroupState,
  src: Source,
  options: AnyOptions,
): Operation<ReceivedObject<T>> {
  checkOptions(RECV.name, options);
  const peers = peersOf(group, RECV, src);
  const tag = tagOf(RECV.name, options.tag);
  const limits = { timeout: options.timeout, signal: options.signal };
  if (group.backend.prepareObjects) {
    const read = ([value]: unknown[], source: number) => ({ source, value });
    return startForeign(group, { name: 'recvObject', peer: peers, tag, values: [] }, limits, read);
  }
  if (!group.open) return refused(group, RECV);

  function* steps(): Steps<ReceivedObject<T>> {
    const header = new Float64Array(2);
    const { source } = (yield* finished(
      transfer(group, RECV, header, peers, HEADER_SLOTS + tag, tag, limits),
    ))!;
    const bytes = roomFor(group, RECV.name, source, header[0]);
    yield* finished(transfer(group, RECV, bytes, source, BODY_SLOTS + header[1], tag, limits));
    return { source, value: decode<T>(group, RECV.name, source, bytes) };
  }
  return new Task(group, RECV, steps());
}
