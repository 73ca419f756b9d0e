import { availableParallelism } from 'node:os';
import { DistBackendError } from '../../errors.js';
import { failureToError } from '../../failure-error.js';
import type { Messenger } from '../../messenger.js';
import type { ConnectOptions, ContextOptions } from '../../transport.js';
import { DEFAULT_TIMEOUT } from '../arguments.js';
import { PortableExecutor } from '../executor/executor.js';
import { Router } from '../protocol/router.js';
import { RouterMessenger } from '../protocol/router-messenger.js';
import { keepAlive, startWakefulTimer } from '../timer.js';
import { StreamAddress } from './address.js';
import { CallBacks } from './call-backs.js';
import type { Connection } from './connection.js';
import { Connector, type Dial, type Surroundings } from './connector.js';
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
export class StreamMessenger extends RouterMessenger implements Messenger, Acceptor {
  readonly executor: PortableExecutor;
  readonly key: Buffer;
  protected readonly router: Router;
  readonly #heartbeat: Heartbeat;
  readonly #connectors = new Map<number, Connector>();
  readonly #surroundings: Surroundings;
  readonly #options: ContextOptions & { timeout: number };
  /** This process's cores, less one for each rank on its host. */
  #spareCores = availableParallelism() - 1;

  constructor(
    private readonly own: StreamAddress,
    size: number,
    options: ContextOptions,
    dial: Dial,
    private readonly closed: () => void,
  ) {
    super();
    this.#options = { ...options, timeout: options.timeout ?? DEFAULT_TIMEOUT };
    this.key = handshakeKey(own, size, options);
    this.router = new Router(own.rank, size, {
      name: own.transport,
      mayPoll: () => this.#spareCores >= 0,
      need: (peer) => this.#connector(peer).connect(),
      ended: (peer, failure) => {
        this.#connectors.get(peer)?.end(failure);
        if (failure.kind === 'left') for (const connector of this.#connectors.values()) connector.doubt();
      },
    });
    this.executor = new PortableExecutor(this.router);
    // One thread cannot tell a blocked event loop from a death, so by default a peer gets as long as a call.
    const { heartbeatTimeout = Math.max(LEAST_DEFAULT_HEARTBEAT_TIMEOUT, this.#options.timeout) } = options;
    this.#heartbeat = new Heartbeat(this.router, heartbeatTimeout, () => this.executor.timeoutsHeld);
    const callBacks = new CallBacks(this.router, {
      callBack: (peer) => this.#connector(peer).connect(),
      vouchedFor: (peer) => this.#connectors.get(peer)?.vouchedFor(),
      saidToHaveLeft: (peer) => this.#connectors.get(peer)?.saidToHaveLeft(),
    });
    this.#surroundings = {
      router: this.router,
      heartbeat: this.#heartbeat,
      callBacks,
      host: own.host,
      dial,
      options: this.#options,
    };
    if (unclosed.add(this.router).size === 1) process.on('exit', sayGoodbye);
  }

  address(): StreamAddress {
    return this.own;
  }

  admit(peer: number, connection: Connection, answer: (answer: Answer) => void): void {
    if (peer >= this.router.size || peer === this.router.rank) answer('denied');
    else this.#connector(peer).admit(connection, answer);
  }

  async connect(
    peer: number,
    address: Uint8Array,
    options: ConnectOptions & { timeout: number },
  ): Promise<void> {
    const { router } = this;
    const connector = this.#connector(peer);
    const theirs = StreamAddress.parse(address, this.own.transport, peer);
    if (theirs.locationsFrom(this.own.host).length === 0) {
      throw new DistBackendError(
        `Rank ${router.rank} has no way to reach rank ${peer} (${theirs}), which is on another host. ` +
          'Between hosts, every rank must listen on a network address.',
        { code: 'ERR_DIST_NO_ROUTE', ranks: [peer] },
      );
    }
    if (theirs.host === this.own.host) this.#spareCores--;
    connector.address = theirs;
    connector.lazy = options.lazy === true;
    connector.timeout = Math.min(options.timeout, options.lazy ? this.#heartbeat.timeout : Infinity);
    if (options.lazy) return;
    const abort = () => {
      if (connector.dialling) router.lose(peer, router.failure('closed', [], 'connecting was aborted'));
    };
    options.signal?.addEventListener('abort', abort);
    connector.connect();
    const failure = await connector.outcome.finally(keepAlive());
    options.signal?.removeEventListener('abort', abort);
    if (failure) throw failureToError(failure, `Rank ${router.rank}: connecting to rank ${peer}`);
  }

  async disconnect(peer: number): Promise<void> {
    this.router.lose(peer, this.router.failure('closed', [], `its pair with rank ${peer} is closed`));
    await this.#connectors.get(peer)?.finished.finally(keepAlive());
  }

  async close(): Promise<void> {
    const dials = [...this.#connectors.values()].filter(({ dialling }) => dialling);
    if (dials.length > 0) {
      const late = new Promise<void>((resolve) => startWakefulTimer(LAST_DIALS, resolve));
      await Promise.race([Promise.all(dials.map(({ outcome }) => outcome)), late]).finally(keepAlive());
    }
    this.router.close();
    this.#heartbeat.stop();
    if (unclosed.delete(this.router) && unclosed.size === 0) process.off('exit', sayGoodbye);
    await Promise.all([...this.#connectors.values()].map((connector) => connector.finished)).finally(
      keepAlive(),
    );
    for (const connector of this.#connectors.values()) connector.forget();
    this.closed();
  }

  #connector(peer: number): Connector {
    const connector = this.#connectors.get(peer) ?? new Connector(this.#surroundings, peer);
    this.#connectors.set(peer, connector);
    return connector;
  }
}
