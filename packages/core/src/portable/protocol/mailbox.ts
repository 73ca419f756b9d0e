import type { Envelope, Header } from './frame.js';
import type { PairProtocol } from './pair-protocol.js';
import { Queue } from './queue.js';
import type { Incoming } from './transfer.js';

/** A message that has come, or an offer of one. */
export interface Arrival {
  readonly pair: PairProtocol;
  readonly header: Header;
  /** Absent from an offer. */
  readonly payload?: Uint8Array;
}

/** Queues by key. An empty one takes no memory. */
class Queues<T> {
  readonly all = new Map<string, Queue<T>>();

  add(key: string, item: T): void {
    this.all.set(key, (this.all.get(key) ?? new Queue<T>()).add(item));
  }

  delete(key: string, item: T): void {
    const queue = this.all.get(key);
    if (queue?.delete(item) && queue.first === undefined) this.all.delete(key);
  }

  find(key: string, fits: (item: T) => boolean): T | undefined {
    return this.all.get(key)?.find(fits);
  }
}

const slotKey = ({ channel, sequence, slot }: Envelope) => `${channel}/${sequence}/${slot}`;
const callKey = ({ channel, sequence }: Pick<Envelope, 'channel' | 'sequence'>) => `${channel}/${sequence}`;

/** Matches receives with arrivals, the oldest of each first. */
export class Mailbox {
  readonly #posted = new Queues<Incoming>();
  readonly #heldBySlot = new Queues<Arrival>();
  readonly #heldByCall = new Queues<Arrival>();

  post(receive: Incoming): void {
    this.#posted.add(slotKey(receive.envelope), receive);
  }

  unpost(receive: Incoming): void {
    this.#posted.delete(slotKey(receive.envelope), receive);
  }

  takeReceive({ header, pair }: Arrival): Incoming | undefined {
    const receive = this.#posted.find(slotKey(header), ({ sources }) => sources.includes(pair.peer));
    if (receive) this.unpost(receive);
    return receive;
  }

  hold(arrival: Arrival): void {
    this.#heldBySlot.add(slotKey(arrival.header), arrival);
    this.#heldByCall.add(callKey(arrival.header), arrival);
  }

  remove(arrival: Arrival): void {
    this.#heldBySlot.delete(slotKey(arrival.header), arrival);
    this.#heldByCall.delete(callKey(arrival.header), arrival);
  }

  takeArrival({ envelope, sources }: Incoming): Arrival | undefined {
    const arrival = this.#heldBySlot.find(slotKey(envelope), ({ pair }) => sources.includes(pair.peer));
    if (arrival) this.remove(arrival);
    return arrival;
  }

  /**
   * An arrival that is held, and those that its sender sent later on its slot. If it is lost they must go
   * with it, or a receive would take the next for it.
   */
  fromOn(arrival: Arrival): Arrival[] {
    const queue = [...(this.#heldBySlot.all.get(slotKey(arrival.header)) ?? [])];
    const index = queue.indexOf(arrival);
    return index < 0 ? [] : queue.slice(index).filter(({ pair }) => pair === arrival.pair);
  }

  heldFor(channel: number, sequence: number): Arrival[] {
    return [...(this.#heldByCall.all.get(callKey({ channel, sequence })) ?? [])];
  }

  held(): Arrival[] {
    return [...this.#heldByCall.all.values()].flatMap((queue) => [...queue]);
  }
}
