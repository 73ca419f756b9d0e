import type { MessageObserver, ObjectCall } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { AnyOptions } from '../call/any-options.js';
import type { ReceivedObject, Source } from '../call/options.js';
import { refused } from '../work/operation.js';
import type { Work } from '../work/work.js';
import { type Envelope, envelopeOf, TAGS, Transfer, transfer } from './messages.js';
import { fromMessage, toMessage, unreadable } from './parcels.js';
import { returnSpare } from './spares.js';
import { recvInTwo, sendInTwo } from './two-part-objects.js';

const NOTHING = new Uint8Array(0);

/** Objects have slots of their own, so that only `recvObject` takes them. */
const slotOf = ({ tag }: Envelope) => TAGS + tag;

/** The transfer of a value. Its `result` is set by a backend that has a format of its own, or else by `take`. */
class ValueTransfer<T> extends Transfer<ReceivedObject<T>> implements MessageObserver {
  call: Pick<ObjectCall, 'result'> & { unreadable?: { cause: unknown } } = {};

  take(message: Uint8Array): void {
    try {
      this.call.result = fromMessage(this.group, message);
    } catch (cause) {
      this.call.unreadable = { cause };
    }
  }

  protected override received(source: number): void {
    const { result: value, unreadable: problem } = this.call;
    if (problem) this.fail(unreadable(this.group, this.label.name, source, problem.cause));
    else this.outcome = { source, value };
  }
}

/** Leaves the whole call to a backend that has a format of its own for values. */
function delegate<T>(group: GroupState, envelope: Envelope, values: unknown[], options: AnyOptions): Work<T> {
  const { name, peers: peer, tag } = envelope;
  const { signal, timeout = group.timeout } = options;
  const call = { name, peer, tag, values } as ObjectCall;
  const plan = group.backend.prepareObjects!(call);
  const operation = new ValueTransfer(group, envelope, undefined, undefined);
  operation.call = call;
  operation.start(NOTHING, slotOf(envelope), signal, () => plan.run([], 1, timeout, operation));
  return operation as Work as Work<T>;
}

export function sendObject(group: GroupState, value: unknown, dst: number, options: AnyOptions): Work<void> {
  const envelope = envelopeOf(group, 'sendObject', false, dst, options);
  if (group.open && group.backend.prepareObjects) return delegate(group, envelope, [value], options);
  const [bytes, isSpare] = toMessage(group, envelope.name, value);
  if (!group.open) return refused(group, envelope);
  if (!group.backend.recvUnsized) return sendInTwo(group, envelope, slotOf(envelope), bytes, options);
  const sending = transfer(group, envelope, bytes, slotOf(envelope), options);
  if (isSpare && sending.pending) sending.listen(() => returnSpare(bytes));
  else if (isSpare) returnSpare(bytes);
  return sending as Work as Work<void>;
}

export function recvObject<T>(group: GroupState, src: Source, options: AnyOptions): Work<ReceivedObject<T>> {
  const envelope = envelopeOf(group, 'recvObject', true, src, options);
  const { backend } = group;
  const { signal, timeout = group.timeout } = options;
  const slot = slotOf(envelope);
  if (!group.open) return refused(group, envelope);
  if (backend.prepareObjects) return delegate(group, envelope, [], options);
  if (!backend.recvUnsized) return recvInTwo(group, envelope, slot, { signal, timeout });
  const operation = new ValueTransfer<T>(group, envelope, undefined, undefined);
  const begin = () => backend.recvUnsized!(envelope.peers, slot, timeout, operation);
  return operation.start(NOTHING, slot, signal, begin) as Work<ReceivedObject<T>>;
}
