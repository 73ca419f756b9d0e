import type { Failure, FailureKind } from '../../failure.js';
import { afterInput } from '../timer.js';
import { decodeFailure, encodeFailure } from './failure-codec.js';
import { encodeFrame, FrameType, type Header, type Notice, Outcome, ProtocolViolation } from './frame.js';
import { Loopback } from './loopback.js';
import { PairProtocol } from './pair-protocol.js';
import { type Arrival, type Done, Incoming, Outgoing, type Transfer } from './transfer.js';
import { TransferTable } from './transfer-table.js';

/** The executor's view of what comes in. */
export interface Listener {
  /** Whether a message on a channel is wanted. */
  admits(arrival: Arrival): boolean;
  hasLeft(peer: number, channel: number): boolean;
  /** @throws ProtocolViolation */
  onNotice(peer: number, notice: Notice): void;
  /** A message on a channel cannot be delivered, and its send may have succeeded. */
  onMessageLost(channel: number, detail: string): void;
  /** Called before the transfers with that peer fail. */
  onLoss(peer: number, failure: Failure): void;
  /** Called while the pairs can still take frames. */
  onClose(): void;
}

const LOSSES: readonly FailureKind[] = ['died', 'silent', 'unreachable', 'protocol', 'expelled', 'resources'];

/** Whether a rank is gone without a goodbye. One that has left harms only what cannot do without it. */
export const isLoss = ({ kind }: Failure) => LOSSES.includes(kind);

/** One rank's pairs: gives them their transfers, passes on what they bring, and ends them. */
export class Router extends TransferTable {
  listener: Listener | undefined;
  closed: Failure | undefined;
  framesReceived = 0;
  readonly pairs = new Map<number, PairProtocol>();
  /** What every pair is told before all else. */
  readonly #lossFrames: Buffer[] = [];
  #expulsion: Failure | undefined;
  readonly #loopback = new Loopback(this.pair(this.rank), this.pair(this.rank), this.clock);

  pair(peer: number): PairProtocol {
    let pair = this.pairs.get(peer);
    if (!pair) {
      pair = new PairProtocol(this, peer);
      pair.loss = this.#expulsion;
      pair.gone = this.closed ?? this.#expulsion;
      for (const frame of this.#lossFrames) pair.write(frame);
      this.pairs.set(peer, pair);
    }
    return pair;
  }

  start(transfer: Transfer, done: Done): void {
    this.track(transfer, done);
    if (transfer instanceof Incoming && transfer.kind !== 'get') this.mailbox.post(transfer);
    else {
      this.wait(transfer);
      if (transfer.pending) this.pair(transfer.peer).outbox.enqueue(transfer);
    }
  }

  /** Fails a transfer that can never end well. For any other, has its peers connected. */
  wait(transfer: Transfer): void {
    const obstacle = this.#obstacle(transfer);
    if (obstacle) this.settle(transfer, obstacle);
    else this.need(this.peersOf(transfer));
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
    for (const peer of peers) if (peer !== this.rank) this.pair(peer).write(frame);
    if (failure?.reporter === this.rank) this.need(peers);
  }

  /** Those that a transfer waits for. */
  peersOf(transfer: Transfer): readonly number[] {
    if (transfer instanceof Outgoing || transfer.peer >= 0) return [transfer.peer];
    const { sources, kind } = transfer;
    const othersOnly = kind === 'recvAny' && sources.length > 1 && this.#loopback.empty;
    return othersOnly ? sources.filter((source) => source !== this.rank) : sources;
  }

  arrive(arrival: Arrival): void {
    if (arrival.envelope.channel === 0 || this.listener?.admits(arrival)) this.mailbox.arrive(arrival);
    else this.mailbox.refuse(arrival);
  }

  onMessageLost(channel: number, detail: string): void {
    this.listener?.onMessageLost(channel, detail);
  }

  /** @throws ProtocolViolation */
  onNotice(peer: number, header: Header, payload: Uint8Array): void {
    const { type, slot: lost } = header;
    const failure =
      type === FrameType.loss || type === FrameType.fail ? decodeFailure(payload, this.size) : undefined;
    if (type === FrameType.goodbye) this.lose(peer, this.failure('left', [peer], 'it closed its end'));
    else if (type >= FrameType.fail && type <= FrameType.status)
      this.listener?.onNotice(peer, { ...header, failure });
    else if (!failure || !isLoss(failure) || lost >= this.size) {
      throw new ProtocolViolation(`a frame of the type ${type} has no meaning`);
    } else if (lost !== this.rank) {
      this.#spreadLoss(this.pair(lost), failure);
      // What the lost rank sent before it went is still good.
      afterInput(() => this.lose(lost, failure));
    } else if (failure.reporter !== this.rank) {
      this.lose(peer, this.failure('expelled', [failure.reporter], failure.detail));
    }
  }

  /** A peer has left one channel. Its complete messages can still be received. */
  depart(channel: number, leaver: number): void {
    const arrivals = this.mailbox.arrivals.ofChannel(channel);
    this.mailbox.cutOff(arrivals.filter(({ peer, stage }) => peer === leaver && stage !== 'complete'));
    this.#failObstructed(this.pending.ofChannel(channel));
  }

  /** Ends the pair with a peer. A rank that is expelled loses all its peers. */
  lose(peer: number, failure: Failure): void {
    if (this.pair(peer).gone) return;
    if (failure.kind === 'expelled') this.#expulsion = failure;
    const pairs = this.#expulsion ? [...this.pairs.values()] : [this.pair(peer)];
    this.#end(pairs, failure);
  }

  close(): void {
    if (this.closed) return;
    this.closed = this.failure('closed', [], 'its context is closed');
    this.listener?.onClose();
    this.#end([...this.pairs.values()], this.closed);
    for (const arrival of this.mailbox.arrivals.all()) this.mailbox.drop(arrival);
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
      for (const pair of this.pairs.values()) if (pair.peer !== this.rank) pair.write(frame);
    }
    this.listener?.onLoss(lost.peer, failure);
  }

  #end(pairs: readonly PairProtocol[], failure: Failure): void {
    for (const pair of pairs) {
      if (pair.gone || pair.peer === this.rank) continue;
      if (isLoss(failure)) this.#spreadLoss(pair, failure);
      pair.end(failure);
      this.link.ended(pair.peer, failure);
    }
    // Complete messages can still be received.
    const arrivals = this.mailbox.arrivals.all();
    this.mailbox.cutOff(arrivals.filter(({ peer, stage }) => stage !== 'complete' && this.pair(peer).gone));
    this.#failObstructed(this.pending.all());
  }

  #failObstructed(transfers: readonly Transfer[]): void {
    for (const transfer of transfers) {
      // A peer that left a channel may have taken this message first. If not, its pair ends later.
      if (transfer instanceof Outgoing && transfer.stage === 'flushing' && !this.pair(transfer.peer).gone)
        continue;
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
