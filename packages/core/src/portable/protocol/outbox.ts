import { Queue } from '../queue.js';
import type { Credit } from './credit.js';
import { Directory } from './directory.js';
import { CHUNK_SIZE, encodeFrame, encodeHeader, FrameType, MOST_OFFERS } from './frame.js';
import type { FrameSink } from './link.js';
import { Backlog, type Incoming, Outgoing, reaches, type Transfer } from './transfer.js';
import type { TransferTable } from './transfer-table.js';

/** The rest is kept for collectives and gets. */
const MOST_POINT_OFFERS = MOST_OFFERS / 2;

/** How many chunks of one transfer go in one write. */
const CHUNKS_AT_ONCE = 4;
/** A shorter payload is quicker to copy behind its header than to gather. */
const LEAST_LENT = 4096;

/** The fields are named, since spreading the envelope would take a tenth of a small collective's time. */
function describe({ envelope: { channel, sequence, slot, signature }, size }: Transfer, id: number) {
  return { channel, sequence, slot, signature, size, id };
}

/**
 * What this rank sends to one peer, and asks of it. A short message goes whole against credit. Any other is offered,
 * and streamed once a receive has taken it. A send waits only behind those of its own channel and slot.
 */
export class Outbox {
  // What the peer knows by an id. Offers and puts have even ids from their sender, and gets odd ones from their reader.
  readonly outgoing = new Map<number, Outgoing>();
  readonly gets = new Map<number, Incoming>();
  #lastId = 0;
  #pointOffers = 0;

  readonly #backlogs = new Directory<string, Backlog>(() => new Backlog());
  readonly #awake = new Queue<Backlog>();
  /** Gets and the sends of collectives, which need no order. */
  readonly #unordered = new Queue<Transfer>();
  readonly #streaming = new Queue<Outgoing>();
  #pumping = false;
  #pumpPlanned = false;

  constructor(
    private readonly table: TransferTable,
    private readonly wire: Required<FrameSink> & { readonly connected: boolean },
    private readonly credit: Credit,
  ) {}

  enqueue(transfer: Transfer): void {
    const { channel, sequence, slot } = transfer.envelope;
    if (!(transfer instanceof Outgoing)) transfer.queued = this.#unordered.add(transfer);
    else if (transfer.kind !== 'send') {
      if (transfer.kind === 'put') transfer.id = 2 * ++this.#lastId;
      this.outgoing.set(transfer.id, transfer);
      this.stream(transfer);
    } else if (sequence > 0) {
      if (!this.#sendWhole(transfer)) transfer.queued = this.#unordered.add(transfer);
    } else {
      const backlog = this.#backlogs.obtain(`${channel}/${slot}`);
      transfer.backlog = backlog;
      if (!backlog.sends.idle || !this.#sendWhole(transfer)) transfer.queued = backlog.sends.add(transfer);
      this.#wake(backlog);
    }
    this.pump();
  }

  stream(transfer: Outgoing): void {
    transfer.stage = 'streaming';
    transfer.queued = this.#streaming.add(transfer);
  }

  /** Forgets a transfer that has ended. With an outcome, the peer is told if it knows of the transfer. */
  forget(transfer: Transfer, outcome?: number): void {
    const sending = transfer instanceof Outgoing;
    if (sending && transfer.stage === 'flushing') return;
    transfer.queued?.leave();
    const known = sending ? this.#retire(transfer) : this.gets.delete(transfer.id);
    if (known && outcome !== undefined && transfer.kind !== 'put') {
      const type = sending ? FrameType.withdraw : FrameType.result;
      this.wire.write(encodeFrame(type, { id: transfer.id, outcome }));
    }
    if (this.#pumpPlanned) return;
    // Not at once: the sends behind this one may be about to end too, as when their channel closes.
    this.#pumpPlanned = true;
    // Not `queueMicrotask`, which a test's fake timers may have replaced.
    void Promise.resolve().then(() => {
      this.#pumpPlanned = false;
      this.pump();
    });
  }

  /** Sends what credit and the sink allow. Transfers that end here may queue others. */
  pump(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    try {
      while (this.wire.connected && (this.#launchUnordered() || this.#launchOrdered() || this.#streamNext()));
    } finally {
      this.#pumping = false;
    }
  }

  /** Frees a transfer's id and lets those behind it go on. Says whether it had one. */
  #retire({ id, backlog }: Outgoing): boolean {
    const known = this.outgoing.delete(id);
    if (known && backlog) {
      backlog.offers--;
      this.#pointOffers--;
    }
    if (backlog) this.#wake(backlog);
    return known;
  }

  #wake(backlog: Backlog): void {
    if (backlog.awake || backlog.sends.idle) return;
    backlog.awake = true;
    this.#awake.add(backlog);
  }

  #launchUnordered(): boolean {
    const transfer = this.#unordered.first;
    if (!transfer) return false;
    return (transfer instanceof Outgoing && this.#sendWhole(transfer)) || this.#announce(transfer);
  }

  /** The backlogs take turns. */
  #launchOrdered(): boolean {
    const backlog = this.#awake.first;
    if (!backlog) return false;
    const send = backlog.sends.first;
    let goesOn = send !== undefined && this.#sendWhole(send);
    // One offer lets the receiver drain the slot, and by then there may be credit for the short sends behind it.
    if (send && !goesOn && (send.size > CHUNK_SIZE || backlog.offers === 0)) {
      if (this.#pointOffers >= MOST_POINT_OFFERS || !this.#announce(send)) return false;
      backlog.offers++;
      this.#pointOffers++;
      goesOn = true;
    }
    this.#awake.shift();
    backlog.awake = false;
    if (goesOn) this.#wake(backlog);
    return true;
  }

  /** Says whether the send needs no offer. */
  #sendWhole(send: Outgoing): boolean {
    const { envelope, size, data, backlog } = send;
    if (!this.wire.connected) return false;
    if (this.#withdrawIfDetached(send)) return true;
    // Buffers never give a later message in place of one that a close cut off, so its send must not have succeeded.
    if (size > CHUNK_SIZE || (envelope.channel === 0 && backlog?.offers)) return false;
    const purse = this.credit.spend(envelope.channel, size);
    if (purse === undefined) return false;
    const fields = describe(send, purse);
    if (size < LEAST_LENT) this.wire.write(encodeFrame(FrameType.message, fields, data), this.#commit(send));
    else this.wire.writeLent([encodeHeader(FrameType.message, fields, size), data], this.#commit(send));
    return true;
  }

  /** Writes an offer or a read, if there is room for it. */
  #announce(transfer: Transfer): boolean {
    if (this.outgoing.size + this.gets.size >= MOST_OFFERS || !this.wire.isWritable()) return false;
    const sending = transfer instanceof Outgoing;
    const id = 2 * ++this.#lastId + (sending ? 0 : 1);
    transfer.queued?.leave();
    transfer.id = id;
    if (sending) {
      transfer.stage = 'offered';
      this.outgoing.set(id, transfer);
    } else this.gets.set(id, transfer);
    this.wire.write(encodeFrame(sending ? FrameType.offer : FrameType.read, describe(transfer, id)));
    return true;
  }

  #streamNext(): boolean {
    const transfer = this.#streaming.first;
    if (!transfer || !this.wire.isWritable()) return false;
    if (this.#withdrawIfDetached(transfer)) return true;
    const pieces = this.#takeChunks(transfer);
    const last = transfer.sent === transfer.size;
    if (last && transfer.kind !== 'put') {
      this.#retire(transfer);
      this.wire.writeLent(pieces, this.#commit(transfer));
      return true;
    }
    if (last || transfer.backlog) this.#streaming.shift();
    // A user's message may be of any length, so it takes turns with the other slots and channels.
    if (transfer.backlog) this.stream(transfer);
    this.wire.writeLent(pieces);
    return true;
  }

  /** Gives a transfer's next frames, as headers and payloads. */
  #takeChunks(transfer: Outgoing): Uint8Array[] {
    const { id, envelope, size, data } = transfer;
    const pieces: Uint8Array[] = [];
    do {
      const { sent } = transfer;
      const chunk = data.subarray(sent, sent + CHUNK_SIZE);
      const header =
        transfer.kind === 'put'
          ? encodeHeader(
              FrameType.write,
              { ...envelope, id, slot: envelope.slot + sent, size: size - sent },
              chunk.length,
            )
          : encodeHeader(FrameType.data, { id }, chunk.length);
      pieces.push(header, chunk);
      transfer.sent += chunk.length;
    } while (transfer.sent < size && pieces.length < 2 * CHUNKS_AT_ONCE);
    return pieces;
  }

  #withdrawIfDetached(transfer: Outgoing): boolean {
    const { data, size } = transfer;
    const detached = data.length !== size || !reaches(data, size);
    if (detached) this.table.withdraw(transfer, this.table.memoryLost());
    return detached;
  }

  /** From here on the transfer is past recall. Gives what ends it, once its last frame is written. */
  #commit(transfer: Outgoing): () => void {
    transfer.queued?.leave();
    transfer.stage = 'flushing';
    return () => this.table.settle(transfer);
  }
}
