import { DEFAULT_TIMEOUT } from '../context/arguments.js';
import type { Executor } from '../executor.js';
import type { Failure } from '../failure.js';
import { failureToError } from '../failure-error.js';
import { type Envelope, NO_SIGNATURE } from '../messaging/frame.js';
import { Switchboard } from '../messaging/switchboard.js';
import { type Done, into, type Transfer } from '../messaging/transfer.js';
import type { Messenger, Receipt, Window } from '../messenger.js';
import { PortableExecutor } from '../portable/executor.js';
import { keepAlive, startWakefulTimer } from '../timer.js';
import type { ConnectOptions, ContextOptions } from '../transport.js';
import { StreamAddress } from './address.js';
import type { Connection } from './connection.js';
import { type Answer, type Host, handshakeKey } from './handshake.js';
import { type Dial, StreamPair } from './stream-pair.js';

/** How long closing waits for dials under way, which may have an abort to deliver. */
const LAST_DIALS = 1000;

const envelope = (slot: number): Envelope => ({ channel: 0, sequence: 0, slot, signature: NO_SIGNATURE });

// A program that ends well without closing has left, not died. Sockets write at once, so this gets out.
const unclosed = new Set<Switchboard>();
function sayGoodbye(exitCode: number): void {
  if (exitCode === 0) for (const board of unclosed) board.close();
}

/** One context of a stream device. */
export class StreamMessenger implements Messenger, Host {
  readonly executor: Executor;
  readonly key: Buffer;
  readonly #address: StreamAddress;
  readonly #board: Switchboard;
  readonly #pairs = new Map<number, StreamPair>();
  readonly #options: ContextOptions & { timeout: number };

  constructor(
    address: StreamAddress,
    size: number,
    options: ContextOptions,
    private readonly dial: Dial,
    private readonly closed: () => void,
  ) {
    this.#address = address;
    this.#options = { ...options, timeout: options.timeout ?? DEFAULT_TIMEOUT };
    this.key = handshakeKey(address, size, options);
    this.#board = new Switchboard(address.rank, size, {
      name: address.transport,
      need: (peer) => this.#pair(peer).connect(),
      ended: (peer, failure) => this.#pairs.get(peer)?.end(failure),
    });
    this.executor = new PortableExecutor(this.#board);
    if (unclosed.add(this.#board).size === 1) process.on('exit', sayGoodbye);
  }

  address(): StreamAddress {
    return this.#address;
  }

  admit(peer: number, connection: Connection, answer: (answer: Answer) => void): void {
    if (peer >= this.#board.size || peer === this.#board.rank) answer('denied');
    else this.#pair(peer).admit(connection, answer);
  }

  async connect(
    peer: number,
    address: Uint8Array,
    options: ConnectOptions & { timeout: number },
  ): Promise<void> {
    const board = this.#board;
    const { gone } = board.line(peer);
    const known = this.#pairs.has(peer);
    const pair = this.#pair(peer);
    if (gone && !known) pair.end(gone);
    pair.address = StreamAddress.parse(address, this.#address.transport, peer);
    pair.timeout = options.timeout;
    if (options.lazy) return;
    const abort = () => {
      if (pair.dialling) board.lose(peer, board.failure('closed', [], 'connecting was aborted'));
    };
    options.signal?.addEventListener('abort', abort);
    pair.connect();
    const failure = await this.#alive(pair.outcome);
    options.signal?.removeEventListener('abort', abort);
    if (failure) throw this.#error(failure, `connecting to rank ${peer}`);
  }

  async disconnect(peer: number): Promise<void> {
    this.#board.lose(peer, this.#board.failure('closed', [], `its pair with rank ${peer} is closed`));
    await this.#alive(this.#pairs.get(peer)?.finished);
  }

  async send(data: Uint8Array, peer: number, slot: number, signal: AbortSignal): Promise<void> {
    await this.#transfer(`send to rank ${peer}`, signal, (done) =>
      this.#board.send(peer, envelope(slot), data, done),
    );
  }

  recv(data: Uint8Array, sources: readonly number[], slot: number, signal: AbortSignal): Promise<Receipt> {
    const from = sources.length === 1 ? `rank ${sources[0]}` : `${sources.length} ranks`;
    return this.#transfer(`recv from ${from}`, signal, (done) =>
      this.#board.recv(sources, envelope(slot), into(data), done),
    );
  }

  expose(data: Uint8Array): Window {
    return this.#board.expose(data);
  }

  async put(
    data: Uint8Array,
    peer: number,
    key: Uint8Array,
    offset: number,
    signal: AbortSignal,
  ): Promise<void> {
    await this.#transfer(`put to rank ${peer}`, signal, (done) =>
      this.#board.put(peer, key, offset, data, done),
    );
  }

  async get(
    data: Uint8Array,
    peer: number,
    key: Uint8Array,
    offset: number,
    signal: AbortSignal,
  ): Promise<void> {
    await this.#transfer(`get from rank ${peer}`, signal, (done) =>
      this.#board.get(peer, key, offset, into(data), done),
    );
  }

  async close(): Promise<void> {
    const dials = [...this.#pairs.values()].filter((pair) => pair.dialling).map((pair) => pair.outcome);
    if (dials.length > 0) {
      await new Promise<void>((resolve) => {
        void Promise.all(dials).then(startWakefulTimer(LAST_DIALS, resolve)).then(resolve);
      });
    }
    this.#board.close();
    if (unclosed.delete(this.#board) && unclosed.size === 0) process.off('exit', sayGoodbye);
    await this.#alive(Promise.all([...this.#pairs.values()].map((pair) => pair.finished)));
    this.closed();
  }

  #pair(peer: number): StreamPair {
    const pair = this.#pairs.get(peer) ?? new StreamPair(this.#board, peer, this.dial, this.#options);
    this.#pairs.set(peer, pair);
    return pair;
  }

  /** Streams and their timers never keep the process alive, so whoever is waited for has to. */
  async #alive<T>(promise: T): Promise<Awaited<T>> {
    keepAlive.hold();
    try {
      return await promise;
    } finally {
      keepAlive.release();
    }
  }

  #error(failure: Failure, what: string): Error {
    return failureToError(failure, `Rank ${this.#board.rank}: ${what}`);
  }

  #transfer(what: string, signal: AbortSignal, start: (done: Done) => Transfer): Promise<Receipt> {
    const board = this.#board;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = () => board.withdraw(transfer, board.failure('cancelled', [board.rank], ''));
      signal.addEventListener('abort', abort);
      const transfer = start((failure, source, byteLength) => {
        signal.removeEventListener('abort', abort);
        if (failure) reject(this.#error(failure, what));
        else resolve({ source, byteLength });
      });
    });
  }
}
