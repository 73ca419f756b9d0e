import type { Duplex } from 'node:stream';
import type { FrameSink } from '../messaging/line.js';
import { startTimer } from '../timer.js';

/** Bulk data waits while this much is unwritten. */
const HIGH_WATER = 256 * 1024;
/** Only a peer that keeps asking and never reads the answers gets this far. */
const MOST_UNWRITTEN = 64 * 1024 * 1024;
/** How long a closing end waits, once all is written, for the other to close too. */
const LINGER = 2000;

/** Who takes over after the handshake. */
export interface Reader {
  data(chunk: Buffer): void;
  writable(): void;
  broken(error: Error): void;
}

/** A stream, first read in exact pieces by the handshake, and then as it comes. */
export class Connection implements FrameSink {
  readonly #stream: Duplex;
  #unread: Buffer = Buffer.alloc(0);
  #wake: (() => void) | undefined;
  #reader: Reader | undefined;
  #error: Error | undefined;

  constructor(stream: Duplex) {
    this.#stream = stream;
    (stream as Duplex & { unref?(): void }).unref?.();
    stream.on('data', (chunk: Buffer) => {
      if (this.#error) return;
      if (this.#reader) return this.#reader.data(chunk);
      this.#unread = Buffer.concat([this.#unread, chunk]);
      stream.pause();
      this.#wake?.();
    });
    stream.on('error', (error) => this.destroy(error));
    stream.on('end', () => this.destroy());
    stream.on('close', () => this.destroy());
    if (stream.destroyed) this.destroy(stream.errored ?? undefined);
  }

  async read(size: number): Promise<Buffer> {
    while (this.#unread.length < size) {
      if (this.#error) throw this.#error;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#stream.resume();
      });
    }
    const piece = this.#unread.subarray(0, size);
    this.#unread = this.#unread.subarray(size);
    return piece;
  }

  handOver(reader: Reader): void {
    const error = this.#error;
    this.#reader = reader;
    reader.data(this.#unread);
    this.#unread = Buffer.alloc(0);
    if (error) reader.broken(error);
    else this.#stream.resume();
  }

  get writable(): boolean {
    return !this.#error && this.#stream.writableLength < HIGH_WATER;
  }

  write(bytes: Buffer, sent?: () => void): void {
    if (this.#error || this.#stream.writableEnded) return;
    this.#stream.write(bytes, this.#written);
    if (this.#stream.writableLength > MOST_UNWRITTEN)
      this.#stream.destroy(new Error('it has stopped reading'));
    // A socket refuses at once if its other end is gone. Then the transfer fails with the line.
    else if (!this.#stream.errored) sent?.();
  }

  readonly #written = () => this.#reader?.writable();

  /** Writes the last bytes, and resolves when the stream is gone. It never rejects. */
  finish(last: Buffer | undefined, timeout: number): Promise<void> {
    if (last) this.write(last);
    if (this.#error) return Promise.resolve();
    return new Promise((resolve) => {
      let stopTimer = startTimer(timeout, () => this.destroy(), false);
      const broken = () => {
        stopTimer();
        resolve();
      };
      // Reading goes on: closing a socket with unread input can destroy what the peer has yet to read.
      this.#reader = { data: () => {}, writable: () => {}, broken };
      this.#stream.resume();
      this.#stream.end(() => {
        stopTimer();
        if (!this.#error) stopTimer = startTimer(LINGER, () => this.destroy(), false);
      });
    });
  }

  destroy(error = new Error('the connection ended without a goodbye')): void {
    if (this.#error) return;
    this.#error = error;
    this.#stream.destroy();
    this.#wake?.();
    this.#reader?.broken(error);
  }
}
