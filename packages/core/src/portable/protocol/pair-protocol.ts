import type { Failure } from '../../failure.js';
import { Allowance } from './allowance.js';
import {
  CHUNK_SIZE,
  encodeFrame,
  FrameType,
  HEADER_SIZE,
  type Header,
  Outcome,
  ProtocolViolation,
} from './frame.js';
import type { FrameSink } from './link.js';
import type { Arrival } from './mailbox.js';
import { Queue } from './queue.js';
import { type Incoming, Outgoing, type Transfer } from './transfer.js';
import type { TransferTable } from './transfer-table.js';

/** The bytes of whole messages that a peer may have waiting here, each counted with its bookkeeping. */
const CREDIT = 1024 * 1024;
const BOOKKEEPING = 256;
/** The offers and reads that a peer may have waiting here. */
const REQUESTS = 16_384;

/** Who takes what a pair cannot deal with alone. */
interface PairOwner extends TransferTable {
  arrive(arrival: Arrival): void;
  onNotice(peer: number, header: Header, payload: Uint8Array): void;
}

/**
 * The protocol with one peer. A short message goes at once against credit. Any other is offered against a
 * request and streamed when a receive has taken it, so what waits at the receiver is bounded.
 */
export class PairProtocol {
  /** Why the peer can no longer be used. */
  gone: Failure | undefined;
  /** Why it counts as lost. On another rank's word, that is known a moment before it is `gone`. */
  loss: Failure | undefined;
  /** The heartbeat's ticks since the last frame came. */
  quietTicks = 0;
  bytesSent = 0;
  bytesReceived = 0;
  #sink: FrameSink | undefined;
  #framesBeforeSink: Buffer[] = [];

  readonly #queued = new Queue<Transfer>();
  readonly #streaming = new Queue<Outgoing>();
  // Offers and puts have even ids from their sender, and reads odd ids from their reader.
  readonly #outgoing = new Map<number, Outgoing>();
  readonly #incoming = new Map<number, Incoming>();
  readonly #heldOffers = new Map<number, Arrival>();
  #lastId = 0;
  #pumping = false;

  readonly #credit = new Allowance(CREDIT, (size) => this.write(encodeFrame(FrameType.credit, { size })));
  readonly #requests = new Allowance(REQUESTS, (id) => this.write(encodeFrame(FrameType.credit, { id })));

  constructor(
    private readonly owner: PairOwner,
    readonly peer: number,
  ) {}

  get connected(): boolean {
    return this.#sink !== undefined;
  }

  /** Whether the peer has yet to finish a message that it was asked for. */
  get inStream(): boolean {
    return this.#incoming.size > 0;
  }

  attach(sink: FrameSink): void {
    if (this.gone) return;
    this.#sink = sink;
    for (const frame of this.#framesBeforeSink.splice(0)) this.write(frame);
    this.pump();
  }

  /** From here on nothing is sent or taken. */
  end(failure: Failure): void {
    this.gone = failure;
    this.#sink = undefined;
    this.#framesBeforeSink = [];
  }

  enqueue(transfer: Transfer): void {
    this.#queued.add(transfer);
    this.pump();
  }

  /** Forgets a transfer that has ended. With an outcome, the peer is told if it knows of the transfer. */
  forget(transfer: Transfer, outcome?: number): void {
    if (this.#queued.delete(transfer)) return;
    const sending = transfer instanceof Outgoing;
    if (sending) this.#streaming.delete(transfer);
    if (transfer.kind === 'reply') this.#requests.owe(1);
    const known = (sending ? this.#outgoing : this.#incoming).delete(transfer.id);
    if (!known || outcome === undefined || transfer.kind === 'put') return;
    this.write(encodeFrame(sending ? FrameType.withdraw : FrameType.result, { id: transfer.id, outcome }));
  }

  /** Sends what credit and the sink allow. Transfers that end here may queue others. */
  pump(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    try {
      while (this.#sink && (this.#launchNext() || this.#streamNext()));
    } finally {
      this.#pumping = false;
    }
  }

  #launchNext(): boolean {
    const transfer = this.#queued.first;
    if (!transfer) return false;
    if (this.#withdrawIfDetached(transfer)) return true;
    const { kind, envelope, size } = transfer;
    const whole = kind === 'send' && size <= CHUNK_SIZE && this.#credit.spend(size + BOOKKEEPING);
    if (!whole && kind !== 'put' && !this.#requests.spend(1)) return false;
    this.#queued.delete(transfer);
    if (whole)
      this.#writeLast(transfer, encodeFrame(FrameType.message, { ...envelope, size }, transfer.data));
    else if (transfer instanceof Outgoing) {
      transfer.id = 2 * ++this.#lastId;
      transfer.stage = 'offered';
      this.#outgoing.set(transfer.id, transfer);
      if (kind === 'put') this.#stream(transfer);
      else this.write(encodeFrame(FrameType.offer, { ...envelope, size, id: transfer.id }));
    } else {
      transfer.id = 2 * ++this.#lastId + 1;
      this.#incoming.set(transfer.id, transfer);
      this.write(encodeFrame(FrameType.read, { ...envelope, size, id: transfer.id }));
    }
    return true;
  }

  #stream(transfer: Outgoing): void {
    transfer.stage = 'streaming';
    this.#streaming.add(transfer);
  }

  #streamNext(): boolean {
    const transfer = this.#streaming.first;
    if (!transfer || !this.#sink?.isWritable()) return false;
    if (this.#withdrawIfDetached(transfer)) return true;
    const { id, envelope, sent, size } = transfer;
    const chunk = transfer.data.subarray(sent, sent + CHUNK_SIZE);
    transfer.sent += chunk.length;
    if (transfer.sent === size) this.#streaming.delete(transfer);
    if (transfer.kind === 'put') {
      const fields = { ...envelope, id, slot: envelope.slot + sent, size: size - sent };
      this.write(encodeFrame(FrameType.write, fields, chunk));
    } else if (transfer.sent === size) this.#writeLast(transfer, encodeFrame(FrameType.data, { id }, chunk));
    else this.write(encodeFrame(FrameType.data, { id }, chunk));
    return true;
  }

  #withdrawIfDetached(transfer: Transfer): boolean {
    const detached = transfer instanceof Outgoing && transfer.data.length !== transfer.size;
    if (detached) this.owner.withdraw(transfer, this.owner.memoryLost());
    return detached;
  }

  #writeLast(transfer: Outgoing, frame: Buffer): void {
    transfer.stage = 'flushing';
    this.write(frame, () => this.owner.settle(transfer));
  }

  /** Writes a frame now, or once there is a connection. */
  write(frame: Buffer, sent?: () => void): void {
    if (this.#sink) {
      this.bytesSent += frame.length;
      this.#sink.write(frame, sent);
    } else if (!this.gone) this.#framesBeforeSink.push(frame);
  }

  /** Gives an arrival to a receive, or with none drops it. */
  consume(arrival: Arrival, receive?: Incoming): void {
    const { id, size } = arrival.envelope;
    const { payload } = arrival;
    const room = receive?.size ?? 0;
    const fits = receive !== undefined && size <= room;
    if (receive) {
      receive.peer = this.peer;
      receive.size = size;
    }
    if (payload) this.#credit.owe(size + BOOKKEEPING);
    else {
      this.#heldOffers.delete(id);
      this.#requests.owe(1);
      if (fits) {
        receive.id = id;
        this.#incoming.set(id, receive);
      }
      const outcome = receive && !fits ? Outcome.misfit : Outcome.done;
      this.write(encodeFrame(fits ? FrameType.accept : FrameType.result, { id, outcome }));
    }
    if (receive && !fits) this.owner.settle(receive, this.owner.misfit(receive, room));
    else if (receive && payload) this.#fill(receive, payload);
  }

  #fill(receive: Incoming, bytes: Uint8Array): void {
    try {
      if (bytes.length > 0) receive.destination.set(bytes, receive.received);
    } catch {
      this.owner.withdraw(receive, this.owner.memoryLost());
      return;
    }
    receive.received += bytes.length;
    if (receive.received === receive.size) this.owner.settle(receive);
  }

  /** @throws ProtocolViolation */
  receive(header: Header, payload: Uint8Array): void {
    if (this.gone) return;
    this.bytesReceived += HEADER_SIZE + payload.length;
    this.quietTicks = 0;
    const { owner } = this;
    const { id, size } = header;
    switch (header.type) {
      case FrameType.message:
        if (size !== payload.length) throw new ProtocolViolation('a message has two lengths');
        this.#credit.lend(size + BOOKKEEPING);
        owner.arrive({ peer: this.peer, envelope: header, payload });
        break;
      case FrameType.offer: {
        if (id === 0 || id % 2 === 1 || this.#heldOffers.has(id) || this.#incoming.has(id)) {
          throw new ProtocolViolation(`an offer has the id ${id}`);
        }
        this.#requests.lend(1);
        const offer = { peer: this.peer, envelope: header };
        this.#heldOffers.set(id, offer);
        owner.arrive(offer);
        break;
      }
      case FrameType.accept: {
        const transfer = this.#outgoing.get(id);
        if (transfer?.stage === 'offered') this.#stream(transfer);
        break;
      }
      case FrameType.data: {
        const transfer = this.#incoming.get(id);
        if (!transfer) break;
        // Full chunks never split an element, which lets a destination reduce them one by one.
        if (payload.length !== Math.min(CHUNK_SIZE, transfer.size - transfer.received)) {
          throw new ProtocolViolation(`a chunk has ${payload.length} bytes`);
        }
        this.#fill(transfer, payload);
        break;
      }
      case FrameType.withdraw: {
        const offer = this.#heldOffers.get(id);
        const transfer = this.#incoming.get(id);
        if (offer) owner.discard(offer);
        else if (transfer) owner.settle(transfer, this.#refusal(header.outcome));
        break;
      }
      case FrameType.result: {
        const transfer = this.#outgoing.get(id);
        const failure = header.outcome === Outcome.done ? undefined : this.#refusal(header.outcome);
        if (transfer) owner.settle(transfer, failure);
        break;
      }
      case FrameType.write: {
        if (payload.length > size) throw new ProtocolViolation('a put is longer than it says');
        // A key never comes back to life, so the last chunk's fate is that of the whole put.
        const range = owner.windowRange(header);
        range?.set(payload);
        const outcome = range ? Outcome.done : Outcome.denied;
        if (payload.length === size) this.write(encodeFrame(FrameType.result, { id, outcome }));
        break;
      }
      case FrameType.read:
        this.#reply(header);
        break;
      case FrameType.credit:
        this.#credit.regain(size);
        this.#requests.regain(id);
        break;
      case FrameType.ping:
        this.write(encodeFrame(FrameType.pong, {}));
        break;
      case FrameType.pong:
        break;
      default:
        owner.onNotice(this.peer, header, payload);
    }
    this.pump();
  }

  #reply(header: Header): void {
    const { id } = header;
    if (id % 2 === 0 || this.#outgoing.has(id)) throw new ProtocolViolation(`a get has the id ${id}`);
    this.#requests.lend(1);
    const range = this.owner.windowRange(header);
    const reply = new Outgoing('reply', this.peer, { ...header, channel: 0 }, range ?? new Uint8Array());
    reply.id = id;
    this.#outgoing.set(id, reply);
    this.owner.track(reply);
    if (range) this.#stream(reply);
    else this.owner.settle(reply, undefined, Outcome.denied);
  }

  #refusal(outcome: number): Failure {
    const { owner, peer } = this;
    if (outcome === Outcome.misfit)
      return owner.failure('mismatch', [peer, owner.rank], 'the receive is too short');
    return outcome === Outcome.denied
      ? owner.failure('access', [peer], 'the key is dead, or the range lies outside it')
      : owner.failure('cancelled', [peer], 'it was withdrawn at the other end');
  }
}
