import type { Failure, FailureKind } from '../../failure.js';
import type { Window } from '../../messenger.js';
import { afterInput, keepAlive } from '../timer.js';
import { decodeFailure, encodeFailure } from './failure-codec.js';
import {
  type Envelope,
  encodeFrame,
  FrameType,
  type Header,
  type Notice,
  Outcome,
  ProtocolViolation,
  pointEnvelope,
} from './frame.js';
import { Loopback } from './loopback.js';
import { type Arrival, Mailbox } from './mailbox.js';
import { PairProtocol } from './pair-protocol.js';
import { type Destination, type Done, Incoming, Outgoing, type Transfer } from './transfer.js';
import { keyAsSignature, Windows } from './windows.js';

/** What carries a router's frames: streams, or another context's unbound buffers. */
export interface Link {
  /** The transport's name. */
  readonly name: string;
  /** The pair to this peer is needed and has no sink. */
  need(peer: number): void;
  /** The pair to this peer has ended. */
  ended(peer: number, failure: Failure): void;
  /** A channel was opened. */
  opened?(members: readonly number[]): void;
  /** The first transfer has started, or the last has ended. */
  busy?(busy: boolean): void;
}

/** The executor's view of what comes in. */
export interface Listener {
  /** Whether a message on a channel is wanted. */
  admits(peer: number, envelope: Envelope): boolean;
  hasLeft(peer: number, channel: number): boolean;
  /** @throws ProtocolViolation */
  onNotice(peer: number, notice: Notice): void;
  /** Called before the transfers with that peer fail. */
  onLoss(peer: number, failure: Failure): void;
  /** Called while the pairs can still take frames. */
  onClose(): void;
}

const LOSSES: readonly FailureKind[] = ['died', 'silent', 'unreachable', 'protocol', 'expelled', 'resources'];

/** Whether a rank is gone without a goodbye. One that has left harms only what cannot do without it. */
export const isLoss = ({ kind }: Failure) => LOSSES.includes(kind);

/** All of one rank's transfers, with any peer and on any channel. It does no I/O of its own. */
export class Router {
  listener: Listener | undefined;
  readonly mailbox = new Mailbox();
  readonly windows = new Windows();
  closed: Failure | undefined;
  readonly pairs = new Map<number, PairProtocol>();
  readonly #loopback: Loopback;
  readonly #pending = new Set<Transfer>();
  /** What every pair is told before all else. */
  readonly #lossFrames: Buffer[] = [];
  #expulsion: Failure | undefined;

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly link: Link,
  ) {
    this.#loopback = new Loopback(this.pair(rank));
    this.pair(rank).attach(this.#loopback);
  }

  pair(peer: number): PairProtocol {
    let pair = this.pairs.get(peer);
    if (!pair) {
      pair = new PairProtocol(this, peer);
      pair.loss = this.#expulsion;
      pair.gone = this.closed ?? this.#expulsion;
      for (const frame of this.#lossFrames) pair.notify(frame);
      this.pairs.set(peer, pair);
    }
    return pair;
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
    return this.#start(
      new Outgoing('put', this.pair(peer), pointEnvelope(0, offset, keyAsSignature(key)), data, done),
    );
  }

  get(peer: number, key: Uint8Array, offset: number, destination: Destination, done: Done): Transfer {
    const transfer = new Incoming([peer], pointEnvelope(0, offset, keyAsSignature(key)), destination, done);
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
    this.need(this.peersOf(transfer));
    return transfer;
  }

  /** Has the peers connected that are not yet. */
  need(peers: readonly number[]): void {
    for (const peer of peers) {
      const { connected, gone } = this.pair(peer);
      if (!connected && !gone) this.link.need(peer);
    }
  }

  /** Sends a notice to the others. It waits for a connection, unless it tells of a failure found here. */
  notify(peers: readonly number[], type: number, fields: Partial<Header>, failure?: Failure): void {
    const frame = encodeFrame(type, fields, failure && encodeFailure(failure));
    for (const peer of peers) if (peer !== this.rank) this.pair(peer).notify(frame);
    if (failure?.reporter === this.rank) this.need(peers);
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
  onNotice(peer: number, header: Header, payload: Uint8Array): void {
    const { type, slot: lost } = header;
    if (type < FrameType.loss || type > FrameType.status)
      throw new ProtocolViolation(`a frame has the type ${type}`);
    const failure = type <= FrameType.fail ? decodeFailure(payload, this.size) : undefined;
    if (type !== FrameType.loss) this.listener?.onNotice(peer, { ...header, failure });
    else if (!failure || !isLoss(failure) || lost >= this.size)
      throw new ProtocolViolation('a loss is malformed');
    else if (lost !== this.rank) {
      this.#spreadLoss(this.pair(lost), failure);
      // What the lost rank sent before it went is still good.
      afterInput(() => this.lose(lost, failure));
    } else if (failure.reporter !== this.rank) {
      this.lose(peer, this.failure('expelled', [failure.reporter], failure.detail));
    }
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
    for (const arrival of this.mailbox.held()) {
      const { header, pair, payload } = arrival;
      if (header.channel !== channel || pair.peer !== peer || payload) continue;
      for (const lost of this.mailbox.fromOn(arrival)) this.discard(lost);
    }
    this.#failObstructed();
  }

  /** Drops the messages for a failed channel, except those of the collectives before `from`. */
  discardHeld(channel: number, from: number): void {
    for (const arrival of this.mailbox.held()) {
      const { channel: own, sequence } = arrival.header;
      if (own === channel && (sequence === 0 || sequence > from)) this.discard(arrival);
    }
  }

  /** Ends the pair with a peer. A rank that is expelled loses all its peers. */
  lose(peer: number, failure: Failure): void {
    if (this.pair(peer).gone) return;
    if (failure.kind === 'expelled') this.#expulsion = failure;
    const pairs = this.#expulsion ? [...this.pairs.values()] : [this.pair(peer)];
    const ending = pairs.filter((pair) => pair.peer !== this.rank && !pair.gone);
    if (isLoss(failure)) for (const pair of ending) this.#spreadLoss(pair, failure);
    this.#end(ending, failure);
  }

  close(): void {
    if (this.closed) return;
    this.closed = this.failure('closed', [], 'its context is closed');
    this.listener?.onClose();
    this.#end(
      [...this.pairs.values()].filter(({ gone }) => !gone),
      this.closed,
    );
    for (const arrival of this.mailbox.held()) this.mailbox.remove(arrival);
  }

  /** Tells all peers before anything fails. The lost one, if it lives, learns that it is expelled. */
  #spreadLoss(lost: PairProtocol, failure: Failure): void {
    if (lost.loss) return;
    lost.loss = failure;
    if (failure.kind !== 'expelled') {
      // A rank that has run out of something names itself: it is the one that cannot go on.
      const slot = failure.kind === 'resources' && failure.reporter === this.rank ? this.rank : lost.peer;
      const frame = encodeFrame(FrameType.loss, { slot }, encodeFailure(failure));
      this.#lossFrames.push(frame);
      for (const pair of this.pairs.values()) if (pair.peer !== this.rank) pair.notify(frame);
    }
    this.listener?.onLoss(lost.peer, failure);
  }

  #end(pairs: readonly PairProtocol[], failure: Failure): void {
    for (const pair of pairs) {
      pair.end(failure);
      this.link.ended(pair.peer, failure);
    }
    this.#failObstructed();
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
      if (this.listener?.hasLeft(peer, transfer.envelope.channel)) continue;
      const { gone } = this.pair(peer);
      if (gone && isLoss(gone)) return gone;
      if (!gone) hope = true;
    }
    if (hope) return undefined;
    return (peers.length === 1 && this.pair(peers[0]).gone) || this.failure('left', peers, '');
  }
}
