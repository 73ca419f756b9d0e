import { randomBytes } from 'node:crypto';
import type { Failure, FailureKind } from '../../failure.js';
import type { Window } from '../../messenger.js';
import { type Clock, keepAlive, SYSTEM_CLOCK } from '../timer.js';
import { ChannelIndex } from './channel-index.js';
import { type Header, KEY_SIZE, Outcome, windowEnvelope } from './frame.js';
import type { Link } from './link.js';
import { Mailbox, type MailboxOwner } from './mailbox.js';
import { type Done, Incoming, Outgoing, reaches, type Transfer } from './transfer.js';

/** One rank's pending transfers, the messages that wait for them, and its windows. It does no I/O. */
export abstract class TransferTable implements MailboxOwner {
  readonly pending = new ChannelIndex<Transfer>();
  readonly mailbox: Mailbox = new Mailbox(this);
  /** The memory that peers can reach, under random keys, each with the replies that read it. */
  readonly #windows = new Map<string, { data: Uint8Array; replies: Set<Outgoing> }>();
  #letExit: (() => void) | undefined;

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly link: Link,
    readonly clock: Clock = SYSTEM_CLOCK,
  ) {}

  abstract pair(
    peer: number,
  ): ReturnType<MailboxOwner['pair']> & { outbox: { forget(transfer: Transfer, outcome?: number): void } };
  abstract wait(receive: Incoming): void;
  abstract onMessageLost(channel: number, detail: string): void;

  failure(kind: FailureKind, ranks: readonly number[], detail: string): Failure {
    return { kind, reporter: this.rank, ranks: [...new Set(ranks)].map((rank) => ({ rank })), detail };
  }

  memoryLost(): Failure {
    return this.failure('cancelled', [this.rank], 'its array was detached or shrunk');
  }

  misfit({ peer, size, room }: Incoming): Failure {
    const detail = `rank ${peer} sent ${size} bytes, but rank ${this.rank} has room for ${room}`;
    return this.failure('mismatch', [peer, this.rank], detail);
  }

  track(transfer: Transfer, done: Done): void {
    transfer.done = done;
    this.pending.add(transfer);
    if (this.pending.size > 1) return;
    this.#letExit = keepAlive();
    this.link.busy?.(true);
  }

  /** Tracks the reply to a get, which the release of its window ends. */
  trackReply(reply: Outgoing, done: () => void): void {
    const { replies } = this.#windows.get(reply.envelope.signature.join())!;
    replies.add(reply);
    this.track(reply, () => {
      replies.delete(reply);
      done();
    });
  }

  /** Ends a transfer, unless it has ended. With an outcome, the peer is told. */
  settle(transfer: Transfer, failure?: Failure, outcome?: number): void {
    if (!this.pending.delete(transfer)) return;
    if (this.pending.size === 0) {
      this.#letExit?.();
      this.link.busy?.(false);
    }
    if (transfer instanceof Incoming && transfer.kind !== 'get') this.mailbox.forget(transfer);
    else this.pair(transfer.peer).outbox.forget(transfer, outcome);
    transfer.done!(failure, transfer.peer, transfer.size);
  }

  /** Ends a transfer at once. A send whose last byte is on its way cannot be called back, and succeeds. */
  withdraw(transfer: Transfer, failure: Failure): void {
    if (transfer instanceof Outgoing && transfer.stage === 'flushing') this.settle(transfer);
    else if (transfer instanceof Incoming && transfer.arrival) this.mailbox.giveUp(transfer, failure);
    else this.settle(transfer, failure, Outcome.cancelled);
  }

  /** Withdraws a failed channel's transfers and drops its messages, except those of collectives before `from`. */
  endChannel(id: number, from: number, failure: Failure): void {
    this.mailbox.dropChannel(id, from);
    for (const transfer of this.pending.ofChannel(id, from)) this.withdraw(transfer, failure);
  }

  expose(data: Uint8Array): Window {
    const key = randomBytes(KEY_SIZE);
    const name = windowEnvelope(key, 0).signature.join();
    const replies = new Set<Outgoing>();
    this.#windows.set(name, { data, replies });
    const release = () => {
      this.#windows.delete(name);
      for (const reply of replies) this.settle(reply, undefined, Outcome.denied);
    };
    return { key, release };
  }

  /** The bytes that a `write` or `read` names, if all of them are there. */
  windowRange({ signature, slot: offset, size }: Header): Uint8Array | undefined {
    const data = this.#windows.get(signature.join())?.data;
    if (!data || !reaches(data, offset + size)) return undefined;
    // No part of a detached array can be taken, not even an empty one.
    return size === 0 ? new Uint8Array() : data.subarray(offset, offset + size);
  }
}
