/*
 * Objects on a backend whose receives all need a length. The header, [length, serial number], goes on the object's
 * slot, and both ends post it during the call, which keeps objects in order. The bytes go on a slot that only they
 * use, and an empty message there says that they were withdrawn.
 */
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/any-options.js';
import type { ReceivedObject } from '../call/options.js';
import { finished, type Steps, Task } from '../work/task.js';
import type { Work } from '../work/work.js';
import { type Envelope, TAGS, transfer } from './messages.js';
import { fromMessage, reading } from './parcels.js';

const BODY_SLOTS = 2 * TAGS;

interface Header {
  readonly slot: number;
  readonly source: number;
  readonly length: number;
  readonly serial: number;
}

/** The headers whose receives gave up before the bytes had come, in the order in which they were sent. */
const leftOver = new WeakMap<GroupState, Header[]>();

export function sendInTwo(
  group: GroupState,
  envelope: Envelope,
  slot: number,
  bytes: Uint8Array,
  options: AnyOptions,
): Work<void> {
  function* steps(): Steps<void> {
    const serial = group.count(envelope.name);
    const header = transfer(group, envelope, Float64Array.of(bytes.length, serial), slot, options).claim();
    const body = transfer(group, envelope, bytes, BODY_SLOTS + serial, options).claim();
    yield body;
    yield* finished(header);
    if (!body.isSuccess()) transfer(group, envelope, new Uint8Array(0), BODY_SLOTS + serial, {}).claim();
    body.result();
  }
  return new Task(group, envelope, steps()).enlist();
}

export function recvInTwo<T>(
  group: GroupState,
  envelope: Envelope,
  slot: number,
  limits: AnyOptions,
): Work<ReceivedObject<T>> {
  const left = leftOver.get(group) ?? [];
  leftOver.set(group, left);
  const sources = [envelope.peers].flat();

  function* nextHeader(): Steps<Header> {
    const at = left.findIndex(
      (each) => each.slot === slot && (sources[0] < 0 || sources.includes(each.source)),
    );
    if (at >= 0) return left.splice(at, 1)[0];
    const numbers = new Float64Array(2);
    const { source } = (yield* finished(transfer(group, envelope, numbers, slot, limits)))!;
    return { slot, source, length: numbers[0], serial: numbers[1] };
  }

  function* steps(): Steps<ReceivedObject<T>> {
    for (;;) {
      const header = yield* nextHeader();
      const { source, length, serial } = header;
      const bytes = reading(group, envelope.name, source, () => new Uint8Array(length));
      const body = transfer(group, { ...envelope, peers: source }, bytes, BODY_SLOTS + serial, limits);
      yield body.claim();
      if (!body.isSuccess()) {
        left.push(header);
        left.sort((a, b) => a.serial - b.serial);
      }
      if (body.result()!.byteLength > 0)
        return { source, value: reading(group, envelope.name, source, () => fromMessage<T>(group, bytes)) };
    }
  }
  return new Task(group, envelope, steps()).enlist();
}
