import type { Failure, FailureKind } from '../failure.js';
import type { Window } from '../messenger.js';
import { keepAlive } from '../timer.js';
import { type Envelope, HEADER_SIZE, type Header, Outcome } from './frame.js';
import { Line } from './line.js';
import { Loopback } from './loopback.js';
import { type Arrival, Mailbox } from './mailbox.js';
import { type Destination, type Done, Incoming, Outgoing, type Transfer } from './transfer.js';
import { keyAsSignature, Windows } from './windows.js';

/** What carries a switchboard's frames: streams, or a tunnel through another context. */
export interface Carrier {
  /** The transport's name. */
  readonly name: string;
  /** The line to this peer is needed and has no sink. */
  need(peer: number): void;
  /** The line to this peer has ended. */
  ended(peer: number, failure: Failure): void;
  /** The first transfer has started, or the last has ended. */
  busy?(busy: boolean): void;
}

/** The executor's view of what comes in. */
export interface Listener {
  /** Whether a message on a channel is wanted. */
  admits(peer: number, envelope: Envelope): boolean;
  /** @throws ProtocolViolation */
  noted(peer: number, payload: Uint8Array): void;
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
export class Switchboard {
  listener: Listener | undefined;
  readonly mailbox = new Mailbox();
  readonly windows = new Windows();
  closed: Failure | undefined;
  readonly #loopback = new Loopback(this);
  readonly #lines = new Map<number, Line>();
  readonly #pending = new Set<Transfer>();
  /** By channel, the peers that have left it. */
  readonly #departed = new Map<number, Set<number>>();

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly carrier: Carrier,
  ) {
    this.line(rank).attach(this.#loopback);
  }

  line(peer: number): Line {
    let line = this.#lines.get(peer);
    if (!line) {
      line = new Line(this, peer);
      line.gone = this.closed;
      this.#lines.set(peer, line);
    }
    return line;
  }

  losses(): Failure[] {
    return [...this.#lines.values()].flatMap(({ gone }) => (gone && gone.kind !== 'closed' ? [gone] : []));
  }

  failure(kind: FailureKind, ranks: readonly number[], detail: string): Failure {
    return { kind, reporter: this.rank, ranks: [...new Set(ranks)].map((rank) => ({ rank })), detail };
  }

  memoryLost(): Failure {
    return this.failure('cancelled', [this.rank], 'its array was detached or shrunk');
  }

  misfit({ line, size, destination }: Incoming): Failure {
    const detail = `rank ${line!.peer} sent ${size} bytes, but rank ${this.rank} has room for ${destination.capacity}`;
    return this.failure('mismatch', [line!.peer, this.rank], detail);
  }

  send(peer: number, envelope: Envelope, data: Uint8Array, done: Done): Transfer {
    return this.#start(new Outgoing('send', this.line(peer), envelope, data, done));
  }

  put(peer: number, key: Uint8Array, offset: number, data: Uint8Array, done: Done): Transfer {
    return this.#start(new Outgoing('put', this.line(peer), windowEnvelope(key, offset), data, done));
  }

  get(peer: number, key: Uint8Array, offset: number, destination: Destination, done: Done): Transfer {
    const transfer = new Incoming([peer], windowEnvelope(key, offset), destination, done);
    transfer.line = this.line(peer);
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
    arrival.line.consume(arrival, transfer);
    return transfer;
  }

  #start(transfer: Transfer): Transfer {
    const obstacle = this.#obstacle(transfer);
    if (obstacle) {
      transfer.done(obstacle, -1, 0);
      return transfer;
    }
    this.track(transfer);
    if (transfer.line) transfer.line.enqueue(transfer);
    else this.mailbox.post(transfer as Incoming);
    for (const peer of this.peersOf(transfer)) this.need(peer);
    return transfer;
  }

  /** Has the peer connected, if it is not yet. */
  need(peer: number): void {
    const { connected, gone } = this.line(peer);
    if (!connected && !gone) this.carrier.need(peer);
  }

  /** Those that a transfer waits for. */
  peersOf(transfer: Transfer): readonly number[] {
    if (transfer.line) return [transfer.line.peer];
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
    this.carrier.busy?.(true);
  }

  /** Ends a transfer, unless it has ended. With an outcome, the peer is told. */
  settle(transfer: Transfer, failure?: Failure, outcome?: number): void {
    if (!this.#pending.delete(transfer)) return;
    if (this.#pending.size === 0) {
      keepAlive.release();
      this.carrier.busy?.(false);
    }
    if (transfer.line) transfer.line.forget(transfer, outcome);
    else this.mailbox.unpost(transfer as Incoming);
    transfer.done(failure, transfer.line?.peer ?? -1, transfer.size);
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
    const line = this.line(peer);
    if (line.gone) return;
    line.bytesReceived += HEADER_SIZE + payload.length;
    line.receive(header, payload);
  }

  arrive(arrival: Arrival): void {
    const { line, header, payload } = arrival;
    if (header.channel !== 0 && !this.listener?.admits(line.peer, header)) {
      this.discard(arrival);
      return;
    }
    const receive = this.mailbox.takeReceive(arrival);
    if (receive) line.consume(arrival, receive);
    else this.mailbox.hold(payload ? { line, header, payload: new Uint8Array(payload) } : arrival);
  }

  discard(arrival: Arrival): void {
    this.mailbox.remove(arrival);
    arrival.line.consume(arrival);
  }

  /** A peer has left one channel. Its whole messages can still be received. */
  depart(channel: number, peer: number): void {
    this.#departed.set(channel, (this.#departed.get(channel) ?? new Set<number>()).add(peer));
    for (const arrival of this.mailbox.held()) {
      const { header, line, payload } = arrival;
      if (header.channel !== channel || line.peer !== peer || payload) continue;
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
    const line = this.line(peer);
    if (line.gone) return;
    line.end(failure);
    this.carrier.ended(peer, failure);
    this.listener?.lost(peer, failure);
    this.#failObstructed();
  }

  close(): void {
    if (this.closed) return;
    this.closed = this.failure('closed', [], 'its context is closed');
    for (const line of this.#lines.values()) {
      if (line.gone) continue;
      line.end(this.closed);
      if (line.peer !== this.rank) this.carrier.ended(line.peer, this.closed);
    }
    this.listener?.closed();
    this.#failObstructed();
    for (const arrival of this.mailbox.held()) this.mailbox.remove(arrival);
  }

  #failObstructed(): void {
    for (const transfer of [...this.#pending]) {
      // A peer that left a channel may have taken this message first. If not, its line ends later.
      if (transfer instanceof Outgoing && transfer.stage === 'flushing' && !transfer.line.gone) continue;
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
      const { gone } = this.line(peer);
      if (gone && !isOrderly(gone)) return gone;
      if (!gone) hope = true;
    }
    if (hope) return undefined;
    return (peers.length === 1 && this.line(peers[0]).gone) || this.failure('left', peers, '');
  }
}
