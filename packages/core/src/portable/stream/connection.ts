import type { Duplex } from 'node:stream';
import { DIRECT } from '../../sockets/direct-mark.js';
import type { DirectSocket } from '../../sockets/direct-socket.js';
import type { FrameSink } from '../protocol/link.js';
import { startTimer } from '../timer.js';

/** Bulk data waits while this much is unwritten. */
const HIGH_WATER = 256 * 1024;
/**
 * Only a peer that keeps asking and never reads the answers gets this far. It leaves room to withdraw all of a pair's
 * point-to-point offers and to accept all of the peer's, in one turn of the event loop.
 */
const MOST_UNWRITTEN = 192 * 1024 * 1024;
/** How long a closing end waits, once all is written, for the other to close too. */
const LINGER = 2000;

/** How long input is still read after a write has failed, if it does not end by itself. */
const READ_AFTER_FAILURE = 500;

/** Who takes over after the handshake. */
export interface Reader {
  data(chunk: Buffer): void;
  writable(): void;
  broken(error: Error): void;
}

/**
 * Takes a stream's first write error from it, since it would destroy itself and its unread input. What was
 * queued behind that write is dropped, so that the peer never reads past a gap.
 */
function catchWriteError(stream: Duplex, caught: (error: Error) => void): void {
  const { _write: write, _writev: writev } = stream;
  let failed = false;
  const attempt = (start: (ended: (error?: Error | null) => void) => void, done: () => void) => {
    if (failed) return done();
    start((error) => {
      failed = Boolean(error);
      if (error) caught(error);
      done();
    });
  };
  stream._write = (chunk, encoding, done) => attempt(write.bind(stream, chunk, encoding), done);
  if (writev) stream._writev = (chunks, done) => attempt(writev.bind(stream, chunks), done);
}

/** Copies what is left of some pieces after their first `skipped` bytes. */
function copyRest(pieces: readonly Uint8Array[], skipped: number): Buffer | undefined {
  let [index, start] = [0, skipped];
  while (index < pieces.length && start >= pieces[index].length) start -= pieces[index++].length;
  if (index === pieces.length) return undefined;
  return Buffer.concat([pieces[index].subarray(start), ...pieces.slice(index + 1)]);
}

/** A stream, first read in exact pieces by the handshake, and then as it comes. It keeps no chunk that it is given. */
export class Connection implements FrameSink {
  /** Only a direct socket gains by it. Any other stream gets one frame in each write. */
  readonly writeLent: FrameSink['writeLent'];
  readonly #stream: Duplex;
  #unread: Buffer = Buffer.alloc(0);
  #wake: (() => void) | undefined;
  #reader: Reader | undefined;
  #error: Error | undefined;
  /** Why a write failed. */
  #refusal: Error | undefined;

  constructor(stream: Duplex) {
    this.#stream = stream;
    this.writeLent = DIRECT in stream ? this.#writeDirectly : undefined;
    (stream as Duplex & { unref?(): void }).unref?.();
    catchWriteError(stream, (error) => this.#refused(error));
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

  isWritable(): boolean {
    return !this.#error && !this.#refusal && this.#stream.writableLength < HIGH_WATER;
  }

  write(bytes: Buffer, sent?: () => void): void {
    if (this.writeLent) this.writeLent([bytes], sent);
    else if (this.#open) this.#queue(bytes, sent);
  }

  #writeDirectly(pieces: readonly Uint8Array[], sent?: () => void): void {
    if (!this.#open) return;
    let taken: number;
    try {
      taken = (this.#stream as DirectSocket).tryWrite(pieces);
    } catch (error) {
      this.#refused(error as Error);
      return;
    }
    const rest = copyRest(pieces, taken);
    if (rest) this.#queue(rest, sent);
    else sent?.();
  }

  get #open(): boolean {
    return !this.#error && !this.#refusal && !this.#stream.writableEnded;
  }

  #queue(bytes: Buffer, sent?: () => void): void {
    this.#stream.write(bytes, this.#written);
    if (this.#stream.writableLength > MOST_UNWRITTEN)
      this.#stream.destroy(new Error('it has stopped reading'));
    // A socket refuses at once if its other end is gone. Then the transfer fails with the pair.
    else if (!this.#refusal && !this.#stream.errored) sent?.();
  }

  /** What a peer sent before it went is still good, and may end in a goodbye or name the rank really at fault. */
  #refused(error: Error): void {
    this.#refusal = error;
    startTimer(READ_AFTER_FAILURE, () => this.destroy(error));
  }

  readonly #written = () => this.#reader?.writable();

  /** Writes the last bytes, and resolves when the stream is gone. It never rejects. */
  finish(last: Buffer | undefined, timeout: number): Promise<void> {
    if (last) this.write(last);
    if (this.#error) return Promise.resolve();
    return new Promise((resolve) => {
      let stopTimer = startTimer(timeout, () => this.destroy());
      const broken = () => {
        stopTimer();
        resolve();
      };
      // Reading goes on: closing a socket with unread input can destroy what the peer has yet to read.
      this.#reader = { data: () => {}, writable: () => {}, broken };
      this.#stream.resume();
      this.#stream.end(() => {
        stopTimer();
        if (!this.#error) stopTimer = startTimer(LINGER, () => this.destroy());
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
