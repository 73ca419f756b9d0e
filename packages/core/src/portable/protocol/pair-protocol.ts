import type { Failure } from '../../failure.js';
import {
  CHUNK_SIZE,
  encodeFrame,
  FrameType,
  HEADER_SIZE,
  type Header,
  Outcome,
  ProtocolViolation,
} from './frame.js';
import type { Arrival } from './mailbox.js';
import { Queue } from './queue.js';
import type { Router } from './router.js';
import { type Incoming, Outgoing, type Transfer } from './transfer.js';

/** The bytes of whole messages that a peer may have waiting here, each counted with its bookkeeping. */
const CREDIT = 1024 * 1024;
const BOOKKEEPING = 256;
/** The offers and reads that a peer may have waiting here. */
const REQUESTS = 16_384;

/** Takes frames to one peer, in order. */
export interface FrameSink {
  /** Whether bulk data is welcome. When that becomes true again, the sink calls {@link PairProtocol.pump}. */
  isWritable(): boolean;
  /** Calls `sent` once closing would no longer lose the frame. */
  write(frame: Buffer, sent?: () => void): void;
}

/**
 * The protocol with one peer. A short message goes at once against credit. Any other is offered against a
 * ticket and streamed when a receive has taken it, so what waits at the receiver is bounded.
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
  #noticesBeforeSink: Buffer[] = [];

  readonly #queued = new Queue<Transfer>();
  readonly #streaming = new Queue<Outgoing>();
  // Offers and puts have even ids from their sender, and reads odd ids from their reader.
  readonly #outgoing = new Map<number, Outgoing>();
  readonly #incoming = new Map<number, Incoming>();
  readonly #heldOffers = new Map<number, Arrival>();
  #lastId = 0;
  #pumping = false;

  readonly #available = { credit: CREDIT, requests: REQUESTS };
  readonly #lent = { credit: 0, requests: 0 };
  #owed = { credit: 0, requests: 0 };
  #repaying = false;

  constructor(
    private readonly router: Router,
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
    for (const notice of this.#noticesBeforeSink.splice(0)) this.#write(notice);
    this.pump();
  }

  /** From here on nothing is sent or taken. Whole messages that have come can still be received. */
  end(failure: Failure): void {
    this.gone = failure;
    this.#sink = undefined;
    this.#noticesBeforeSink = [];
    const { mailbox } = this.router;
    for (const offer of this.#heldOffers.values())
      for (const lost of mailbox.fromOn(offer)) mailbox.remove(lost);
    this.#heldOffers.clear();
  }

  /** Writes a frame that needs no credit, now or once there is a connection. */
  notify(frame: Buffer): void {
    if (this.#sink) this.#write(frame);
    else if (!this.gone) this.#noticesBeforeSink.push(frame);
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
    if (sending && transfer.kind === 'reply') this.#repay(0, 1);
    const known = (sending ? this.#outgoing : this.#incoming).delete(transfer.id);
    if (!known || outcome === undefined || (sending && transfer.kind === 'put')) return;
    this.#write(encodeFrame(sending ? FrameType.withdraw : FrameType.result, { id: transfer.id, outcome }));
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
    const available = this.#available;
    if (transfer instanceof Outgoing) {
      if (!this.#checkMemory(transfer)) return true;
      const { kind, envelope, size, data } = transfer;
      if (kind === 'send' && size <= CHUNK_SIZE && size + BOOKKEEPING <= available.credit) {
        this.#queued.delete(transfer);
        available.credit -= size + BOOKKEEPING;
        this.#writeLast(transfer, encodeFrame(FrameType.message, { ...envelope, size }, data));
        return true;
      }
      if (kind === 'send' && available.requests === 0) return false;
      this.#queued.delete(transfer);
      transfer.id = 2 * ++this.#lastId;
      this.#outgoing.set(transfer.id, transfer);
      if (kind === 'put') this.#stream(transfer);
      else {
        available.requests--;
        transfer.stage = 'offered';
        this.#write(encodeFrame(FrameType.offer, { ...envelope, size, id: transfer.id }));
      }
      return true;
    }
    if (available.requests === 0) return false;
    available.requests--;
    this.#queued.delete(transfer);
    transfer.id = 2 * ++this.#lastId + 1;
    this.#incoming.set(transfer.id, transfer);
    this.#write(encodeFrame(FrameType.read, { ...transfer.envelope, size: transfer.size, id: transfer.id }));
    return true;
  }

  #stream(transfer: Outgoing): void {
    transfer.stage = 'streaming';
    this.#streaming.add(transfer);
  }

  #streamNext(): boolean {
    const transfer = this.#streaming.first;
    if (!transfer || !this.#sink?.isWritable()) return false;
    if (!this.#checkMemory(transfer)) return true;
    const { id, envelope, sent, size } = transfer;
    const chunk = transfer.data.subarray(sent, sent + CHUNK_SIZE);
    transfer.sent += chunk.length;
    if (transfer.sent === size) this.#streaming.delete(transfer);
    if (transfer.kind === 'put') {
      const fields = { ...envelope, id, slot: envelope.slot + sent, size: size - sent };
      this.#write(encodeFrame(FrameType.write, fields, chunk));
    } else if (transfer.sent === size) this.#writeLast(transfer, encodeFrame(FrameType.data, { id }, chunk));
    else this.#write(encodeFrame(FrameType.data, { id }, chunk));
    return true;
  }

  #checkMemory(transfer: Outgoing): boolean {
    if (transfer.data.length === transfer.size) return true;
    this.router.withdraw(transfer, this.router.memoryLost());
    return false;
  }

  #writeLast(transfer: Outgoing, frame: Buffer): void {
    transfer.stage = 'flushing';
    this.#write(frame, () => this.router.settle(transfer));
  }

  #write(frame: Buffer, sent?: () => void): void {
    if (!this.#sink) return;
    this.bytesSent += frame.length;
    this.#sink.write(frame, sent);
  }

  /** Gives an arrival to a receive, or with none drops it. */
  consume(arrival: Arrival, receive?: Incoming): void {
    const { header, payload } = arrival;
    const { id, size } = header;
    const fits = receive !== undefined && size <= receive.destination.capacity;
    if (receive) {
      receive.pair = this;
      receive.size = size;
    }
    if (payload) this.#repay(size + BOOKKEEPING, 0);
    else {
      this.#heldOffers.delete(id);
      this.#repay(0, 1);
      if (fits) {
        receive.id = id;
        this.#incoming.set(id, receive);
      }
      // To its sender a dropped message has been sent, whatever its length.
      this.#write(encodeFrame(fits ? FrameType.accept : FrameType.result, { id, outcome: Outcome.done }));
    }
    if (receive && !fits) this.router.settle(receive, this.router.misfit(receive));
    else if (receive && payload) this.#fill(receive, payload);
  }

  #fill(receive: Incoming, bytes: Uint8Array): void {
    try {
      if (bytes.length > 0) receive.destination.write(bytes, receive.received);
    } catch {
      this.router.withdraw(receive, this.router.memoryLost());
      return;
    }
    receive.received += bytes.length;
    if (receive.received === receive.size) this.router.settle(receive);
  }

  #lend(credit: number, requests: number): void {
    this.#lent.credit += credit;
    this.#lent.requests += requests;
    if (this.#lent.credit > CREDIT || this.#lent.requests > REQUESTS) {
      throw new ProtocolViolation('it sent more than it had credit for');
    }
  }

  #repay(credit: number, requests: number): void {
    this.#owed.credit += credit;
    this.#owed.requests += requests;
    if (this.#repaying || (this.#owed.credit < CREDIT / 8 && this.#owed.requests < REQUESTS / 16)) return;
    this.#repaying = true;
    // One frame for all that this turn of the event loop has read.
    setImmediate(() => {
      const owed = this.#owed;
      this.#owed = { credit: 0, requests: 0 };
      this.#repaying = false;
      this.#lend(-owed.credit, -owed.requests);
      this.#write(encodeFrame(FrameType.credit, { size: owed.credit, id: owed.requests }));
    });
  }

  /** @throws ProtocolViolation */
  receive(header: Header, payload: Uint8Array): void {
    if (this.gone) return;
    this.bytesReceived += HEADER_SIZE + payload.length;
    this.quietTicks = 0;
    const { router } = this;
    const { id, size } = header;
    switch (header.type) {
      case FrameType.message:
        if (size !== payload.length) throw new ProtocolViolation('a message has two lengths');
        this.#lend(size + BOOKKEEPING, 0);
        router.arrive({ pair: this, header, payload });
        break;
      case FrameType.offer: {
        if (id === 0 || id % 2 === 1 || this.#heldOffers.has(id) || this.#incoming.has(id)) {
          throw new ProtocolViolation(`an offer has the id ${id}`);
        }
        this.#lend(0, 1);
        const offer = { pair: this, header };
        this.#heldOffers.set(id, offer);
        router.arrive(offer);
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
        if (offer) router.discard(offer);
        else if (transfer) router.settle(transfer, this.#refusal(header.outcome));
        break;
      }
      case FrameType.result: {
        const transfer = this.#outgoing.get(id);
        const failure = header.outcome === Outcome.done ? undefined : this.#refusal(header.outcome);
        if (transfer) router.settle(transfer, failure);
        break;
      }
      case FrameType.write: {
        if (payload.length > size) throw new ProtocolViolation('a put is longer than it says');
        // A key never comes back to life, so the last chunk's fate is that of the whole put.
        const range = router.windows.range(header);
        range?.set(payload);
        const outcome = range ? Outcome.done : Outcome.denied;
        if (payload.length === size) this.#write(encodeFrame(FrameType.result, { id, outcome }));
        break;
      }
      case FrameType.read:
        this.#reply(header);
        break;
      case FrameType.credit:
        this.#available.credit += size;
        this.#available.requests += id;
        if (this.#available.credit > CREDIT || this.#available.requests > REQUESTS) {
          throw new ProtocolViolation('it gave back more credit than it had');
        }
        break;
      case FrameType.ping:
        this.#write(encodeFrame(FrameType.pong, {}));
        break;
      case FrameType.pong:
        break;
      case FrameType.goodbye:
        router.lose(this.peer, router.failure('left', [this.peer], 'it closed its end'));
        break;
      default:
        router.onNotice(this.peer, header, payload);
    }
    this.pump();
  }

  #reply(header: Header): void {
    const { id } = header;
    if (id % 2 === 0 || this.#outgoing.has(id)) throw new ProtocolViolation(`a get has the id ${id}`);
    this.#lend(0, 1);
    const range = this.router.windows.range(header);
    const reply = new Outgoing('reply', this, header, range ?? new Uint8Array(), () => {});
    reply.id = id;
    this.#outgoing.set(id, reply);
    this.router.track(reply);
    if (range) this.#stream(reply);
    else this.router.settle(reply, undefined, Outcome.denied);
  }

  #refusal(outcome: number): Failure {
    return outcome === Outcome.denied
      ? this.router.failure('access', [this.peer], 'the key is dead, or the range lies outside it')
      : this.router.failure('cancelled', [this.peer], 'it was withdrawn at the other end');
  }
}
