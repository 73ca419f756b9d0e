import { randomBytes } from 'node:crypto';
import type { Failure, FailureKind } from '../../failure.js';
import type { Window } from '../../messenger.js';
import { keepAlive } from '../timer.js';
import { type Envelope, type Header, KEY_SIZE, Outcome, windowEnvelope } from './frame.js';
import type { Link } from './link.js';
import { type Arrival, Mailbox } from './mailbox.js';
import { type Done, type Incoming, Outgoing, type Transfer } from './transfer.js';

/** One rank's pending transfers, the messages that wait for them, and its windows. It does no I/O. */
export abstract class TransferTable {
  readonly pending = new Map<Transfer, Done | undefined>();
  readonly arrivals = new Mailbox<Arrival>();
  protected readonly receives = new Mailbox<Incoming>();
  /** The memory that peers can reach, under random keys. */
  readonly #windows = new Map<string, Uint8Array>();
  #letExit: (() => void) | undefined;

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly link: Link,
  ) {}

  abstract pair(peer: number): {
    consume(arrival: Arrival, receive?: Incoming): void;
    forget(transfer: Transfer, outcome?: number): void;
  };

  failure(kind: FailureKind, ranks: readonly number[], detail: string): Failure {
    return { kind, reporter: this.rank, ranks: [...new Set(ranks)].map((rank) => ({ rank })), detail };
  }

  memoryLost(): Failure {
    return this.failure('cancelled', [this.rank], 'its array was detached or shrunk');
  }

  misfit({ peer, size }: Incoming, room: number): Failure {
    const detail = `rank ${peer} sent ${size} bytes, but rank ${this.rank} has room for ${room}`;
    return this.failure('mismatch', [peer, this.rank], detail);
  }

  track(transfer: Transfer, done?: Done): void {
    if (this.pending.set(transfer, done).size > 1) return;
    this.#letExit = keepAlive();
    this.link.busy?.(true);
  }

  /** Ends a transfer, unless it has ended. With an outcome, the peer is told. */
  settle(transfer: Transfer, failure?: Failure, outcome?: number): void {
    const done = this.pending.get(transfer);
    if (!this.pending.delete(transfer)) return;
    if (this.pending.size === 0) {
      this.#letExit?.();
      this.link.busy?.(false);
    }
    if (transfer.peer >= 0) this.pair(transfer.peer).forget(transfer, outcome);
    else this.receives.delete(transfer as Incoming);
    done?.(failure, transfer.peer, transfer.size);
  }

  /** Ends a transfer at once. A send whose last byte is on its way cannot be called back, and succeeds. */
  withdraw(transfer: Transfer, failure: Failure): void {
    if (transfer instanceof Outgoing && transfer.stage === 'flushing') this.settle(transfer);
    else this.settle(transfer, failure, Outcome.cancelled);
  }

  /** Withdraws a failed channel's transfers and drops its messages, except those of collectives before `from`. */
  endChannel(id: number, from: number, failure: Failure): void {
    const ends = ({ channel, sequence }: Envelope) => channel === id && (sequence === 0 || sequence > from);
    for (const transfer of this.pending.keys()) if (ends(transfer.envelope)) this.withdraw(transfer, failure);
    this.discardFrom(({ envelope }) => ends(envelope));
  }

  /** Drops the arrivals that match, and those that their sender sent later, or a receive would take the next. */
  discardFrom(matches: (arrival: Arrival) => boolean): void {
    for (const queue of this.arrivals.queues.values()) {
      const senders = new Set<number>();
      for (const arrival of queue) {
        if (matches(arrival)) senders.add(arrival.peer);
        if (senders.has(arrival.peer)) this.discard(arrival);
      }
    }
  }

  discard(arrival: Arrival): void {
    this.arrivals.delete(arrival);
    this.pair(arrival.peer).consume(arrival);
  }

  expose(data: Uint8Array): Window {
    const key = randomBytes(KEY_SIZE);
    const name = windowEnvelope(key, 0).signature.join();
    this.#windows.set(name, data);
    const release = () => {
      this.#windows.delete(name);
      for (const transfer of this.pending.keys()) {
        const readsIt = transfer.kind === 'reply' && transfer.envelope.signature.join() === name;
        if (readsIt) this.settle(transfer, undefined, Outcome.denied);
      }
    };
    return { key, release };
  }

  /** The bytes that a `write` or `read` names, if all of them are there. */
  windowRange({ signature, slot: offset, size }: Header): Uint8Array | undefined {
    const data = this.#windows.get(signature.join());
    if (!data || offset + size > data.length) return undefined;
    // A detached array has no length, and no part of it can be taken, not even an empty one.
    return size === 0 ? new Uint8Array() : data.subarray(offset, offset + size);
  }
}
