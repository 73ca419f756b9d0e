import { Fifo } from './fifo.js';
import { encodeHeader } from './frame.js';
import { holds, type Outgoing } from './transfer.js';

/** Where an outbox writes. */
export interface Sink {
  /** Takes what it can at once, and says how many bytes that was. It keeps none of the arrays. */
  tryWrite(pieces: Uint8Array[]): number;
  write(bytes: Uint8Array, written: (error?: Error | null) => void): void;
}

/** A header or a payload. */
interface Piece {
  readonly source: Pick<Outgoing, 'bytes' | 'length'>;
  /** The message that ends with it. */
  readonly message?: Outgoing;
  sent: number;
}

/** For one system call. */
const [MOST_PIECES, MOST_BYTES] = [256, 2 ** 24];

const COPY_BYTES = 256 * 1024;
const MOST_SPARE_COPIES = 8;
const spareCopies: Buffer[] = [];

/**
 * A pair's frames, in order. What the kernel takes at once goes straight from the users' arrays. To wait for room, it
 * writes a copy of the next part: libuv must never hold an array, which could be transferred or given up meanwhile.
 */
export class Outbox {
  bytesSent = 0;
  readonly #pieces = new Fifo<Piece>();
  /** Those whose last byte is in the copy that is being written. */
  #leaving: Outgoing[] = [];
  #sink: Sink | undefined;
  #busy = false;

  constructor(
    private readonly onIdle: () => void,
    private readonly onArrayLost: () => void,
  ) {}

  get idle(): boolean {
    return !this.#busy && this.#pieces.length === 0;
  }

  attach(sink: Sink): void {
    this.#sink = sink;
    this.#plan();
  }

  add(opcode: number, slot: number, length: number, message?: Outgoing): void {
    const bytes = encodeHeader(opcode, slot, length);
    const hasPayload = message !== undefined && length > 0;
    this.#pieces.push({
      source: { bytes, length: bytes.length },
      message: hasPayload ? undefined : message,
      sent: 0,
    });
    if (hasPayload) this.#pieces.push({ source: message, message, sent: 0 });
    this.#plan();
  }

  /** Writes no more, and gives the messages that have not settled. */
  stop(): Outgoing[] {
    this.#sink = undefined;
    return [...this.#leaving.splice(0), ...this.#pieces.drain().flatMap(({ message }) => message ?? [])];
  }

  /** Frames that are added together share a system call. */
  #plan(): void {
    if (this.#busy || !this.#sink) return;
    this.#busy = true;
    void Promise.resolve().then(this.#flush);
  }

  readonly #flush = (): void => {
    for (let full = false; ; ) {
      for (const message of this.#leaving.splice(0)) message.settle();
      const views = this.#next(full ? COPY_BYTES : MOST_BYTES);
      if (!this.#sink || views.length === 0) break;
      if (full) {
        this.#writeCopy(this.#sink, views);
        return;
      }
      const taken = this.#sink.tryWrite(views);
      full = taken < views.reduce((sum, { length }) => sum + length, 0);
      this.#advance(taken);
    }
    this.#busy = false;
    this.onIdle();
  };

  #writeCopy(sink: Sink, views: readonly Uint8Array[]): void {
    const copy = spareCopies.pop() ?? Buffer.allocUnsafeSlow(COPY_BYTES);
    let used = 0;
    for (const view of views) {
      copy.set(view, used);
      used += view.length;
    }
    this.#advance(used);
    sink.write(copy.subarray(0, used), (error) => {
      // The connection's end follows, and fails the messages.
      if (error) return;
      if (spareCopies.length < MOST_SPARE_COPIES) spareCopies.push(copy);
      this.#flush();
    });
  }

  /** Up to so many of the bytes that have not been sent. */
  #next(most: number): Uint8Array[] {
    const views: Uint8Array[] = [];
    for (let left = most; left > 0 && views.length < Math.min(this.#pieces.length, MOST_PIECES); ) {
      const { source, sent } = this.#pieces.at(views.length);
      if (!holds(source.bytes, source.length)) {
        this.onArrayLost();
        return [];
      }
      const view =
        sent === 0 && source.length <= left ? source.bytes : source.bytes.subarray(sent, sent + left);
      views.push(view);
      left -= view.length;
    }
    return views;
  }

  #advance(bytes: number): void {
    this.bytesSent += bytes;
    for (let left = bytes; left > 0; ) {
      const piece = this.#pieces.first!;
      const step = Math.min(left, piece.source.length - piece.sent);
      piece.sent += step;
      left -= step;
      if (piece.sent < piece.source.length) return;
      this.#pieces.shift();
      if (piece.message) this.#leaving.push(piece.message);
    }
  }
}
