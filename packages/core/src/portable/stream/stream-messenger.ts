import type { Failure } from '../../failure.js';
import { failureToError } from '../../failure-error.js';
import type { Messenger, Receipt, Window } from '../../messenger.js';
import type { ConnectOptions, ContextOptions } from '../../transport.js';
import { DEFAULT_TIMEOUT } from '../arguments.js';
import { PortableExecutor } from '../executor/executor.js';
import { pointEnvelope } from '../protocol/frame.js';
import { Router } from '../protocol/router.js';
import { type Done, into, type Transfer } from '../protocol/transfer.js';
import { keepAlive, startWakefulTimer } from '../timer.js';
import { StreamAddress } from './address.js';
import type { Connection } from './connection.js';
import { Connector, type Dial } from './connector.js';
import { type Acceptor, type Answer, handshakeKey } from './handshake.js';
import { Heartbeat } from './heartbeat.js';

/** How long closing waits for dials under way, which may have an abort to deliver. */
const LAST_DIALS = 1000;
const LEAST_DEFAULT_HEARTBEAT_TIMEOUT = 30_000;

// A program that ends well without closing has left, not died. Sockets write at once, so this gets out.
const unclosed = new Set<Router>();
function sayGoodbye(exitCode: number): void {
  if (exitCode === 0) for (const router of unclosed) router.close();
}

/** One context of a stream device. */
export class StreamMessenger implements Messenger, Acceptor {
  readonly executor: PortableExecutor;
  readonly key: Buffer;
  readonly #address: StreamAddress;
  readonly #router: Router;
  readonly #heartbeat: Heartbeat;
  readonly #connectors = new Map<number, Connector>();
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
    this.#router = new Router(address.rank, size, {
      name: address.transport,
      need: (peer) => this.#connector(peer).connect(),
      ended: (peer, failure) => this.#connectors.get(peer)?.end(failure),
    });
    this.executor = new PortableExecutor(this.#router);
    // One thread cannot tell a blocked event loop from a death, so by default a peer gets as long as a call.
    const { heartbeatTimeout = Math.max(LEAST_DEFAULT_HEARTBEAT_TIMEOUT, this.#options.timeout) } = options;
    this.#heartbeat = new Heartbeat(this.#router, heartbeatTimeout, () => this.executor.timeoutsHeld);
    if (unclosed.add(this.#router).size === 1) process.on('exit', sayGoodbye);
  }

  address(): StreamAddress {
    return this.#address;
  }

  admit(peer: number, connection: Connection, answer: (answer: Answer) => void): void {
    if (peer >= this.#router.size || peer === this.#router.rank) answer('denied');
    else this.#connector(peer).admit(connection, answer);
  }

  async connect(
    peer: number,
    address: Uint8Array,
    options: ConnectOptions & { timeout: number },
  ): Promise<void> {
    const router = this.#router;
    const { gone } = router.pair(peer);
    const known = this.#connectors.has(peer);
    const connector = this.#connector(peer);
    if (gone && !known) connector.end(gone);
    connector.address = StreamAddress.parse(address, this.#address.transport, peer);
    connector.timeout = Math.min(options.timeout, options.lazy ? this.#heartbeat.timeout : Infinity);
    if (options.lazy) return;
    const abort = () => {
      if (connector.dialling) router.lose(peer, router.failure('closed', [], 'connecting was aborted'));
    };
    options.signal?.addEventListener('abort', abort);
    connector.connect();
    const failure = await keepAlive.until(connector.outcome);
    options.signal?.removeEventListener('abort', abort);
    if (failure) throw this.#error(failure, `connecting to rank ${peer}`);
  }

  async disconnect(peer: number): Promise<void> {
    this.#router.lose(peer, this.#router.failure('closed', [], `its pair with rank ${peer} is closed`));
    await keepAlive.until(this.#connectors.get(peer)?.finished);
  }

  async send(data: Uint8Array, peer: number, slot: number, signal: AbortSignal): Promise<void> {
    await this.#transfer(`send to rank ${peer}`, signal, (done) =>
      this.#router.send(peer, pointEnvelope(0, slot), data, done),
    );
  }

  recv(data: Uint8Array, sources: readonly number[], slot: number, signal: AbortSignal): Promise<Receipt> {
    const from = sources.length === 1 ? `rank ${sources[0]}` : `${sources.length} ranks`;
    return this.#transfer(`recv from ${from}`, signal, (done) =>
      this.#router.recv(sources, pointEnvelope(0, slot), into(data), done),
    );
  }

  expose(data: Uint8Array): Window {
    return this.#router.expose(data);
  }

  async put(
    data: Uint8Array,
    peer: number,
    key: Uint8Array,
    offset: number,
    signal: AbortSignal,
  ): Promise<void> {
    await this.#transfer(`put to rank ${peer}`, signal, (done) =>
      this.#router.put(peer, key, offset, data, done),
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
      this.#router.get(peer, key, offset, into(data), done),
    );
  }

  async close(): Promise<void> {
    const dials = [...this.#connectors.values()].flatMap(({ dialling, outcome }) =>
      dialling ? outcome : [],
    );
    if (dials.length > 0) {
      const late = new Promise<void>((resolve) => startWakefulTimer(LAST_DIALS, resolve));
      await keepAlive.until(Promise.race([Promise.all(dials), late]));
    }
    this.#router.close();
    if (unclosed.delete(this.#router) && unclosed.size === 0) process.off('exit', sayGoodbye);
    await keepAlive.until(Promise.all([...this.#connectors.values()].map((connector) => connector.finished)));
    this.closed();
  }

  #connector(peer: number): Connector {
    const connector =
      this.#connectors.get(peer) ??
      new Connector(this.#router, this.#heartbeat, peer, this.dial, this.#options);
    this.#connectors.set(peer, connector);
    return connector;
  }

  #error(failure: Failure, what: string): Error {
    return failureToError(failure, `Rank ${this.#router.rank}: ${what}`);
  }

  #transfer(what: string, signal: AbortSignal, start: (done: Done) => Transfer): Promise<Receipt> {
    const router = this.#router;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = () => router.withdraw(transfer, router.failure('cancelled', [router.rank], ''));
      signal.addEventListener('abort', abort);
      const transfer = start((failure, source, byteLength) => {
        signal.removeEventListener('abort', abort);
        if (failure) reject(this.#error(failure, what));
        else resolve({ source, byteLength });
      });
    });
  }
}
