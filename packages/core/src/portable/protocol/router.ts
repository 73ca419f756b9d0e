import type { Failure, FailureKind } from '../../failure.js';
import type { Window } from '../../messenger.js';
import { keepAlive } from '../timer.js';
import { type Envelope, HEADER_SIZE, type Header, Outcome } from './frame.js';
import { Loopback } from './loopback.js';
import { type Arrival, Mailbox } from './mailbox.js';
import { PairProtocol } from './pair-protocol.js';
import { type Destination, type Done, Incoming, Outgoing, type Transfer } from './transfer.js';
import { keyAsSignature, Windows } from './windows.js';

/** What carries a router's frames: streams, or a link through another context. */
export interface Link {
  /** The transport's name. */
  readonly name: string;
  /** The pair to this peer is needed and has no sink. */
  need(peer: number): void;
  /** The pair to this peer has ended. */
  ended(peer: number, failure: Failure): void;
  /** The first transfer has started, or the last has ended. */
  busy?(busy: boolean): void;
}

/** The executor's view of what comes in. */
export interface Listener {
  /** Whether a message on a channel is wanted. */
  admits(peer: number, envelope: Envelope): boolean;
  /** @throws ProtocolViolation */
  onNotice(peer: number, payload: Uint8Array): void;
  /** Called before the transfers with that peer fail. */
  lost(peer: number, failure: Failure): void;
  closed(): void;
}

/** Whether a peer went in good order, which harms only the transfers that cannot do without it. */
export const isOrderly = ({ kind }: Failure) => kind === 'left' || kind === 'closed';

const windowEnvelope = (key: Uint8Array, offset: number): Envelope => ({
  channel: 0,
  sequence: 0,
  slot: offset,
  signature: keyAsSignature(key),
});

/** All of one rank's transfers, with any peer and on any channel. It does no I/O of its own. */
export class Router {
  listener: Listener | undefined;
  readonly mailbox = new Mailbox();
  readonly windows = new Windows();
  closed: Failure | undefined;
  readonly #loopback = new Loopback(this);
  readonly #pairs = new Map<number, PairProtocol>();
  readonly #pending = new Set<Transfer>();
  /** By channel, the peers that have left it. */
  readonly #departed = new Map<number, Set<number>>();

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly link: Link,
  ) {
    this.pair(rank).attach(this.#loopback);
  }

  pair(peer: number): PairProtocol {
    let pair = this.#pairs.get(peer);
    if (!pair) {
      pair = new PairProtocol(this, peer);
      pair.gone = this.closed;
      this.#pairs.set(peer, pair);
    }
    return pair;
  }

  losses(): Failure[] {
    return [...this.#pairs.values()].flatMap(({ gone }) => (gone && gone.kind !== 'closed' ? [gone] : []));
  }

  failure(kind: FailureKind, ranks: readonly number[], detail: string): Failure {
    return { kind, reporter: this.rank, ranks: [...new Set(ranks)].map((rank) => ({ rank })), detail };
  }

  memoryLost(): Failure {
    return this.failure('cancelled', [this.rank], 'its array was detached or shrunk');
  }

  misfit({ pair, size, destination }: Incoming): Failure {
    const detail = `rank ${pair!.peer} sent ${size} bytes, but rank ${this.rank} has room for ${destination.capacity}`;
    return this.failure('mismatch', [pair!.peer, this.rank], detail);
  }

  send(peer: number, envelope: Envelope, data: Uint8Array, done: Done): Transfer {
    return this.#start(new Outgoing('send', this.pair(peer), envelope, data, done));
  }

  put(peer: number, key: Uint8Array, offset: number, data: Uint8Array, done: Done): Transfer {
    return this.#start(new Outgoing('put', this.pair(peer), windowEnvelope(key, offset), data, done));
  }

  get(peer: number, key: Uint8Array, offset: number, destination: Destination, done: Done): Transfer {
    const transfer = new Incoming([peer], windowEnvelope(key, offset), destination, done);
    transfer.pair = this.pair(peer);
    transfer.size = destination.capacity;
    return this.#start(transfer);
  }

  recv(
    sources: readonly number[],
    envelope: Envelope,
    destination: Destination,
    done: Done,
    fromAnyone = false,
  ): Transfer {
    const transfer = new Incoming(sources, envelope, destination, done, fromAnyone);
    const arrival = this.mailbox.takeArrival(transfer);
    if (!arrival) return this.#start(transfer);
    this.track(transfer);
    arrival.pair.consume(arrival, transfer);
    return transfer;
  }

  #start(transfer: Transfer): Transfer {
    const obstacle = this.#obstacle(transfer);
    if (obstacle) {
      transfer.done(obstacle, -1, 0);
      return transfer;
    }
    this.track(transfer);
    if (transfer.pair) transfer.pair.enqueue(transfer);
    else this.mailbox.post(transfer as Incoming);
    for (const peer of this.peersOf(transfer)) this.need(peer);
    return transfer;
  }

  /** Has the peer connected, if it is not yet. */
  need(peer: number): void {
    const { connected, gone } = this.pair(peer);
    if (!connected && !gone) this.link.need(peer);
  }

  /** Those that a transfer waits for. */
  peersOf(transfer: Transfer): readonly number[] {
    if (transfer.pair) return [transfer.pair.peer];
    const { sources, fromAnyone } = transfer as Incoming;
    const othersOnly = fromAnyone && sources.length > 1 && this.#loopback.empty;
    return othersOnly ? sources.filter((source) => source !== this.rank) : sources;
  }

  isPending(transfer: Transfer): boolean {
    return this.#pending.has(transfer);
  }

  track(transfer: Transfer): void {
    if (this.#pending.add(transfer).size > 1) return;
    keepAlive.hold();
    this.link.busy?.(true);
  }

  /** Ends a transfer, unless it has ended. With an outcome, the peer is told. */
  settle(transfer: Transfer, failure?: Failure, outcome?: number): void {
    if (!this.#pending.delete(transfer)) return;
    if (this.#pending.size === 0) {
      keepAlive.release();
      this.link.busy?.(false);
    }
    if (transfer.pair) transfer.pair.forget(transfer, outcome);
    else this.mailbox.unpost(transfer as Incoming);
    transfer.done(failure, transfer.pair?.peer ?? -1, transfer.size);
  }

  /** Ends a transfer at once. A send whose last byte is on its way cannot be called back, and succeeds. */
  withdraw(transfer: Transfer, failure: Failure): void {
    if (transfer instanceof Outgoing && transfer.stage === 'flushing') this.settle(transfer);
    else this.settle(transfer, failure, Outcome.cancelled);
  }

  expose(data: Uint8Array): Window {
    const key = this.windows.open(data);
    const release = () => {
      this.windows.close(key);
      const name = keyAsSignature(key).join();
      for (const transfer of this.#pending) {
        const isReply = transfer instanceof Outgoing && transfer.kind === 'reply';
        if (isReply && transfer.envelope.signature.join() === name) {
          this.settle(transfer, undefined, Outcome.denied);
        }
      }
    };
    return { key, release };
  }

  /** @throws ProtocolViolation */
  receive(peer: number, header: Header, payload: Uint8Array): void {
    const pair = this.pair(peer);
    if (pair.gone) return;
    pair.bytesReceived += HEADER_SIZE + payload.length;
    pair.receive(header, payload);
  }

  arrive(arrival: Arrival): void {
    const { pair, header, payload } = arrival;
    if (header.channel !== 0 && !this.listener?.admits(pair.peer, header)) {
      this.discard(arrival);
      return;
    }
    const receive = this.mailbox.takeReceive(arrival);
    if (receive) pair.consume(arrival, receive);
    else this.mailbox.hold(payload ? { pair, header, payload: new Uint8Array(payload) } : arrival);
  }

  discard(arrival: Arrival): void {
    this.mailbox.remove(arrival);
    arrival.pair.consume(arrival);
  }

  /** A peer has left one channel. Its whole messages can still be received. */
  depart(channel: number, peer: number): void {
    this.#departed.set(channel, (this.#departed.get(channel) ?? new Set<number>()).add(peer));
    for (const arrival of this.mailbox.held()) {
      const { header, pair, payload } = arrival;
      if (header.channel !== channel || pair.peer !== peer || payload) continue;
      for (const lost of this.mailbox.fromOn(arrival)) this.discard(lost);
    }
    this.#failObstructed();
  }

  hasDeparted(channel: number, peer: number): boolean {
    return this.#departed.get(channel)?.has(peer) ?? false;
  }

  /** Drops all that is kept for a channel that has ended. */
  forgetChannel(channel: number): void {
    this.#departed.delete(channel);
    for (const arrival of this.mailbox.held()) if (arrival.header.channel === channel) this.discard(arrival);
  }

  lose(peer: number, failure: Failure): void {
    const pair = this.pair(peer);
    if (pair.gone) return;
    pair.end(failure);
    this.link.ended(peer, failure);
    this.listener?.lost(peer, failure);
    this.#failObstructed();
  }

  close(): void {
    if (this.closed) return;
    this.closed = this.failure('closed', [], 'its context is closed');
    for (const pair of this.#pairs.values()) {
      if (pair.gone) continue;
      pair.end(this.closed);
      if (pair.peer !== this.rank) this.link.ended(pair.peer, this.closed);
    }
    this.listener?.closed();
    this.#failObstructed();
    for (const arrival of this.mailbox.held()) this.mailbox.remove(arrival);
  }

  #failObstructed(): void {
    for (const transfer of [...this.#pending]) {
      // A peer that left a channel may have taken this message first. If not, its pair ends later.
      if (transfer instanceof Outgoing && transfer.stage === 'flushing' && !transfer.pair.gone) continue;
      const obstacle = this.#obstacle(transfer);
      if (obstacle) this.settle(transfer, obstacle, Outcome.cancelled);
    }
  }

  /** Why a transfer can never end well: one of its peers is lost, or all of them have left. */
  #obstacle(transfer: Transfer): Failure | undefined {
    if (this.closed) return this.closed;
    const peers = this.peersOf(transfer);
    let hope = false;
    for (const peer of peers) {
      if (this.hasDeparted(transfer.envelope.channel, peer)) continue;
      const { gone } = this.pair(peer);
      if (gone && !isOrderly(gone)) return gone;
      if (!gone) hope = true;
    }
    if (hope) return undefined;
    return (peers.length === 1 && this.pair(peers[0]).gone) || this.failure('left', peers, '');
  }
}
