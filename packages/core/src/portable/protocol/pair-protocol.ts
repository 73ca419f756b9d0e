import type { Failure } from '../../failure.js';
import { Credit } from './credit.js';
import {
  CHUNK_SIZE,
  encodeFrame,
  FrameType,
  HEADER_SIZE,
  type Header,
  MOST_OFFERS,
  Outcome,
  ProtocolViolation,
} from './frame.js';
import type { FrameSink } from './link.js';
import { Outbox } from './outbox.js';
import { Arrival, type Incoming, Outgoing } from './transfer.js';
import type { TransferTable } from './transfer-table.js';

/** Who takes what a pair cannot deal with alone. */
interface PairOwner extends TransferTable {
  framesReceived: number;
  arrive(arrival: Arrival): void;
  onNotice(peer: number, header: Header, payload: Uint8Array): void;
}

/** Full chunks never split an element, which lets a destination reduce them one by one. */
function checkChunk({ length }: Uint8Array, missing: number): void {
  if (length !== Math.min(CHUNK_SIZE, missing)) throw new ProtocolViolation(`a chunk has ${length} bytes`);
}

/** The protocol with one peer: checks its frames, and passes each to the outbox, the mailbox or the router. */
export class PairProtocol implements FrameSink {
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

  readonly outbox: Outbox;
  readonly #credit: Credit;
  /** The peer's offers, until they are complete or dropped. */
  readonly #offers = new Map<number, Arrival>();
  #replies = 0;

  constructor(
    private readonly owner: PairOwner,
    readonly peer: number,
  ) {
    this.#credit = new Credit(owner.size, owner.clock, (fields) =>
      this.write(encodeFrame(FrameType.credit, fields)),
    );
    this.outbox = new Outbox(owner, this, this.#credit);
  }

  get connected(): boolean {
    return this.#sink !== undefined;
  }

  /** Whether the peer has yet to finish a message that it was asked for. */
  get inStream(): boolean {
    return this.outbox.gets.size > 0 || [...this.#offers.values()].some(({ stage }) => stage === 'streaming');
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

  /** Sends what credit and the sink allow. */
  pump(): void {
    this.outbox.pump();
  }

  isWritable(): boolean {
    return this.#sink?.isWritable() ?? false;
  }

  /** Writes a frame now, or once there is a connection. */
  write(frame: Buffer, sent?: () => void): void {
    if (this.#sink) {
      this.bytesSent += frame.length;
      this.#sink.write(frame, sent);
    } else if (!this.gone) this.#framesBeforeSink.push(frame);
  }

  /** Only for a pair that is connected. */
  writeLent(pieces: readonly Uint8Array[], sent?: () => void): void {
    if (this.#sink?.writeLent) {
      for (const { length } of pieces) this.bytesSent += length;
      this.#sink.writeLent(pieces, sent);
      return;
    }
    for (let at = 0; at < pieces.length; at += 2) {
      this.write(Buffer.concat(pieces.slice(at, at + 2)), at + 2 === pieces.length ? sent : undefined);
    }
  }

  /** Asks for an offered message. */
  accept({ envelope: { id } }: Arrival): void {
    this.write(encodeFrame(FrameType.accept, { id }));
  }

  /** A message waits here no longer. With an outcome, the peer is told if it has more of it to send. */
  release({ envelope, stage }: Arrival, outcome?: number): void {
    const { type, id } = envelope;
    if (type === FrameType.message) this.#credit.owe(envelope);
    else if (stage !== 'complete') {
      this.#offers.delete(id);
      if (outcome !== undefined) this.write(encodeFrame(FrameType.result, { id, outcome }));
    }
  }

  /** @throws ProtocolViolation */
  receive(header: Header, payload: Uint8Array): void {
    if (this.gone) return;
    this.bytesReceived += HEADER_SIZE + payload.length;
    this.quietTicks = 0;
    const { owner, outbox } = this;
    const { id, size } = header;
    owner.framesReceived++;
    switch (header.type) {
      case FrameType.message:
        if (size !== payload.length) throw new ProtocolViolation('a message has two lengths');
        this.#credit.lend(header);
        owner.arrive(new Arrival(this.peer, header, payload));
        break;
      case FrameType.offer: {
        if (id === 0 || id % 2 === 1 || this.#offers.has(id)) {
          throw new ProtocolViolation(`an offer has the id ${id}`);
        }
        if (this.#offers.size === MOST_OFFERS) throw new ProtocolViolation('it has too many offers open');
        const offer = new Arrival(this.peer, header);
        this.#offers.set(id, offer);
        owner.arrive(offer);
        break;
      }
      case FrameType.accept: {
        const transfer = outbox.outgoing.get(id);
        if (transfer?.stage === 'offered') outbox.stream(transfer);
        break;
      }
      case FrameType.data: {
        const offer = this.#offers.get(id);
        const get = outbox.gets.get(id);
        if (offer?.stage === 'streaming') this.#land(offer, payload);
        else if (get) this.#fill(get, payload);
        break;
      }
      case FrameType.withdraw: {
        const offer = this.#offers.get(id);
        // A collective's receive cannot start again, since it may have reduced what came.
        const transfer = offer?.envelope.sequence ? offer.receive : outbox.gets.get(id);
        if (transfer) owner.settle(transfer, this.#refusal(header.outcome));
        else if (offer) owner.mailbox.cutOff([offer]);
        break;
      }
      case FrameType.result: {
        const transfer = outbox.outgoing.get(id);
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
        this.#credit.regain(header);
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

  #land(offer: Arrival, chunk: Uint8Array): void {
    const { id, size } = offer.envelope;
    checkChunk(chunk, size - offer.received);
    if (offer.received + chunk.length === size) this.#offers.delete(id);
    this.owner.mailbox.land(offer, chunk);
  }

  #fill(get: Incoming, chunk: Uint8Array): void {
    checkChunk(chunk, get.size - get.received);
    try {
      if (chunk.length > 0) get.destination!.set(chunk, get.received);
    } catch {
      this.owner.withdraw(get, this.owner.memoryLost());
      return;
    }
    get.received += chunk.length;
    if (get.received === get.size) this.owner.settle(get);
  }

  #reply(header: Header): void {
    const { owner, outbox } = this;
    const { id } = header;
    if (id % 2 === 0 || outbox.outgoing.has(id)) throw new ProtocolViolation(`a get has the id ${id}`);
    if (this.#replies === MOST_OFFERS) throw new ProtocolViolation('it has too many gets open');
    const range = owner.windowRange(header);
    if (!range) {
      this.write(encodeFrame(FrameType.withdraw, { id, outcome: Outcome.denied }));
      return;
    }
    const reply = new Outgoing('reply', this.peer, { ...header, channel: 0, sequence: 0 }, range);
    reply.id = id;
    this.#replies++;
    owner.trackReply(reply, () => this.#replies--);
    outbox.enqueue(reply);
  }

  #refusal(outcome: number): Failure {
    const { owner, peer } = this;
    if (outcome === Outcome.misfit)
      return owner.failure('mismatch', [peer, owner.rank], 'the receive is too short');
    if (outcome === Outcome.exhausted) return owner.failure('resources', [peer], 'no memory for the message');
    return outcome === Outcome.denied
      ? owner.failure('access', [peer], 'the key is dead, or the range lies outside it')
      : owner.failure('cancelled', [peer], 'it was withdrawn at the other end');
  }
}
