import { Fifo } from './fifo.js';
import { HEADER_BYTES, writeHeader } from './frame.js';
import { holds, type Outgoing } from './transfer.js';

/** Where an outbox writes. */
export interface Sink {
  write(bytes: Uint8Array, written: (error?: Error | null) => void): unknown;
}

interface Frame {
  readonly opcode: number;
  readonly slot: number;
  readonly length: number;
  readonly message: Outgoing | undefined;
  /** How much of the payload has gone, or -1 until the header has. */
  offset: number;
}

/** It stays in a core's cache from the copy to the write. */
const BATCH_BYTES = 256 * 1024;
const MOST_SPARE_BATCHES = 8;
const spareBatches: DataView[] = [];

/**
 * A pair's frames, in order. They are copied into batches, one of which is written at a time. So notices share a
 * system call, and libuv never holds a user's array, which could be transferred or given up meanwhile.
 */
export class Outbox {
  bytesSent = 0;
  readonly #frames = new Fifo<Frame>();
  /** Those whose last byte is in the batch that is being written. */
  #leaving: Outgoing[] = [];
  #sink: Sink | undefined;
  #busy = false;

  constructor(
    private readonly onIdle: () => void,
    private readonly onArrayLost: () => void,
  ) {}

  get idle(): boolean {
    return !this.#busy && this.#frames.length === 0;
  }

  attach(sink: Sink): void {
    this.#sink = sink;
    this.#plan();
  }

  add(opcode: number, slot: number, length: number, message?: Outgoing): void {
    this.#frames.push({ opcode, slot, length, message, offset: -1 });
    this.#plan();
  }

  /** Writes no more, and gives the messages that have not settled. */
  stop(): Outgoing[] {
    this.#sink = undefined;
    return [...this.#leaving.splice(0), ...this.#frames.drain().flatMap(({ message }) => message ?? [])];
  }

  #plan(): void {
    if (this.#busy || !this.#sink) return;
    this.#busy = true;
    queueMicrotask(this.#flush);
  }

  readonly #flush = (): void => {
    this.#busy = this.#sink !== undefined && this.#frames.length > 0;
    if (!this.#busy) {
      this.onIdle();
      return;
    }
    const batch = spareBatches.pop() ?? new DataView(Buffer.allocUnsafeSlow(BATCH_BYTES).buffer);
    const used = this.#fill(batch);
    this.bytesSent += used;
    this.#sink?.write(Buffer.from(batch.buffer, 0, used), (error) => {
      // The connection's end follows, and fails the messages.
      if (error) return;
      if (spareBatches.length < MOST_SPARE_BATCHES) spareBatches.push(batch);
      for (const message of this.#leaving.splice(0)) message.settle();
      this.#flush();
    });
  };

  #fill(batch: DataView): number {
    let used = 0;
    for (
      let frame = this.#frames.first;
      frame && used + HEADER_BYTES <= BATCH_BYTES;
      frame = this.#frames.first
    ) {
      const { message, length } = frame;
      if (frame.offset < 0) {
        writeHeader(batch, used, frame.opcode, frame.slot, length);
        used += HEADER_BYTES;
        frame.offset = 0;
      }
      if (message && length > 0) {
        if (!holds(message.bytes, length)) {
          this.onArrayLost();
          break;
        }
        const piece = message.bytes.subarray(frame.offset, frame.offset + BATCH_BYTES - used);
        new Uint8Array(batch.buffer, used).set(piece);
        used += piece.length;
        frame.offset += piece.length;
        if (frame.offset < length) break;
      }
      if (message) this.#leaving.push(message);
      this.#frames.shift();
    }
    return used;
  }
}
