import type { Pair } from '../wire/pair.js';
import { ARRAY_LOST, type Fault, holds, type Outgoing } from '../wire/transfer.js';
import { after, type Endable, type Settle } from './pending.js';

/**
 * Sends an array, or the size and the pickle of an object, as one message: it succeeds exactly if the peer gets it.
 *
 * @param timeout - Words the failure.
 */
export function send(
  pair: Pair,
  tag: number,
  parts: Uint8Array[],
  timeout: () => Fault,
  settle: Settle,
): Endable {
  const withdrawFrom = (first: number) => {
    for (const later of messages.slice(first)) pair.withdraw(tag, later);
  };
  let failed = false;
  let letProcessEnd: (() => void) | undefined;
  const messages = parts.map(
    (bytes, index): Outgoing => ({
      bytes,
      length: bytes.length,
      // Torch would read a size, or a pickle, from room that was only partly filled.
      exact: parts.length > 1,
      settle(fault) {
        failed ||= fault !== undefined;
        if (fault) withdrawFrom(index + 1);
        if (!fault && index < parts.length - 1) return;
        letProcessEnd?.();
        settle(fault);
      },
    }),
  );
  for (const message of messages) if (!failed) pair.send(tag, message);

  function giveUp(fault: Fault): void {
    const [first] = messages;
    if (pair.withdraw(tag, first)) {
      withdrawFrom(1);
      settle(fault);
    } else if (holds(first.bytes, first.length)) {
      // The peer has begun to take it, and a frame cannot be cut short. The rest goes from a copy.
      first.bytes = new Uint8Array(first.bytes);
      letProcessEnd = after(Infinity, () => {});
      settle();
    } else {
      settle({ ...fault, detail: ARRAY_LOST });
    }
  }
  return { timeOut: () => giveUp(timeout()), cancel: giveUp };
}
