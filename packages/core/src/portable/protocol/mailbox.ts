import type { Envelope, Header } from './frame.js';
import { Queue } from './queue.js';
import type { Incoming } from './transfer.js';

/** A message that has come, or an offer of one. */
export interface Arrival {
  readonly peer: number;
  readonly envelope: Header;
  /** Absent from an offer. */
  readonly payload?: Uint8Array;
}

/** A collective's messages share one queue. Others have one for each slot. */
const keyOf = ({ channel, sequence, slot }: Omit<Envelope, 'signature'>) =>
  sequence === 0 ? `${channel}//${slot}` : `${channel}/${sequence}`;

/** Receives that wait for their messages, or messages that wait for their receives. */
export class Mailbox<T extends Arrival | Incoming> {
  /** An empty queue takes no memory. */
  readonly queues = new Map<string, Queue<T>>();

  add(item: T): void {
    const key = keyOf(item.envelope);
    this.queues.set(key, (this.queues.get(key) ?? new Queue<T>()).add(item));
  }

  delete(item: T): void {
    const key = keyOf(item.envelope);
    const queue = this.queues.get(key);
    if (queue?.delete(item) && queue.size === 0) this.queues.delete(key);
  }

  /** Takes out the oldest on the envelope's slot that fits. */
  take(envelope: Envelope, fits: (item: T) => boolean): T | undefined {
    const found = this.queues
      .get(keyOf(envelope))
      ?.find((item) => item.envelope.slot === envelope.slot && fits(item));
    if (found) this.delete(found);
    return found;
  }

  ofCollective(channel: number, sequence: number): T[] {
    return [...(this.queues.get(keyOf({ channel, sequence, slot: 0 })) ?? [])];
  }
}
