import type { Duplex } from 'node:stream';
import { DistError } from '../../errors.js';
import type { Candidate, Context, ContextOptions, Device } from '../../transport.js';
import { checkContextArguments } from '../arguments.js';
import { BaseContext } from '../context/base-context.js';
import { startTimer } from '../timer.js';
import { isLocation, type Location, StreamAddress } from './address.js';
import { Connection } from './connection.js';
import { acceptHandshake } from './handshake.js';
import { StreamMessenger } from './stream-messenger.js';

const MOST_HALF_OPEN = 256;
const HANDSHAKE_TIMEOUT = 10_000;

/**
 * The base of a transport in plain TypeScript. A subclass listens for and dials reliable, ordered byte
 * streams. This class adds the handshake, framing, matching, flow control, heartbeats, put and get, and an
 * executor.
 *
 * Streams that have an `unref` method are unreferenced, and pending work keeps the process alive in their
 * place. The subclass should unreference its listener.
 *
 * @example
 * ```ts
 * import { connect, type Server } from 'node:net';
 *
 * class LoopbackDevice extends StreamDevice {
 *   constructor(
 *     private readonly server: Server,
 *     port: number,
 *   ) {
 *     super('loopback', String(port));
 *     server.unref().on('connection', (socket) => this.accept(socket.setNoDelay()));
 *   }
 *   protected dial(location: string) {
 *     return connect(Number(location), '127.0.0.1').setNoDelay();
 *   }
 *   protected stopListening() {
 *     this.server.close();
 *   }
 * }
 * ```
 */
export abstract class StreamDevice implements Device {
  readonly #transport: string;
  readonly #location: Location;
  readonly #contexts = new Map<string, { context: Context; messenger: StreamMessenger }>();
  readonly #halfOpen = new Set<Connection>();
  #closing: Promise<void> | undefined;

  /**
   * Makes a device whose listener is already open.
   *
   * @param transport - The transport's name.
   * @param location - Where it listens: what peers are to pass to their {@link dial}. Of several candidates they try
   * those that their host can use, in turn, until one leads to this device.
   */
  constructor(transport: string, location: string | readonly Candidate[]) {
    if (typeof transport !== 'string' || !isLocation(location)) {
      throw new TypeError(
        "A stream device needs its transport's name as a string, and its location as a string or as candidates",
      );
    }
    this.#transport = transport;
    this.#location = location;
  }

  /**
   * Opens a stream to a peer's location. It may still be connecting. A failure, thrown or emitted, with the
   * code `ECONNREFUSED` or `ENOENT` means that nobody listens there: on this host, that the peer is dead. After any
   * other it is dialled again.
   */
  protected abstract dial(location: string): Duplex | Promise<Duplex>;

  /** Closes the listener. Called once, when all streams have been closed. */
  protected abstract stopListening(): void | Promise<void>;

  /** Takes over a stream that the listener has accepted. It may come from anyone. */
  protected accept(stream: Duplex): void {
    const connection = new Connection(stream);
    if (this.#closing && this.#contexts.size === 0) {
      connection.destroy();
      return;
    }
    // The oldest gives way, so that idle strangers cannot keep a peer out. A peer that is dropped dials again.
    if (this.#halfOpen.add(connection).size > MOST_HALF_OPEN) {
      const [oldest] = this.#halfOpen;
      this.#halfOpen.delete(oldest);
      oldest.destroy();
    }
    const stopTimer = startTimer(HANDSHAKE_TIMEOUT, () => connection.destroy());
    void acceptHandshake(connection, (context) => this.#contexts.get(context)?.messenger)
      .then(
        (taken) => (taken ? undefined : connection.finish(undefined, HANDSHAKE_TIMEOUT)),
        () => connection.destroy(),
      )
      .then(() => {
        stopTimer();
        this.#halfOpen.delete(connection);
      });
  }

  /** Makes this rank's view of a set of `size` ranks. */
  createContext(rank: number, size: number, options: ContextOptions = {}): Context {
    checkContextArguments(rank, size, options);
    if (this.#closing) {
      throw new DistError(`The '${this.#transport}' device is closed`, { code: 'ERR_DIST_CLOSED' });
    }
    const address = new StreamAddress(this.#transport, this.#location, rank);
    const dial = (location: string) => this.dial(location);
    const messenger = new StreamMessenger(address, size, options, dial, () => {
      this.#contexts.delete(address.context);
    });
    const context = new BaseContext(rank, size, messenger, options);
    this.#contexts.set(address.context, { context, messenger });
    return context;
  }

  /** Closes the device's contexts, then stops listening. Later calls give the same promise. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      await Promise.all([...this.#contexts.values()].map(({ context }) => context.close()));
      for (const connection of this.#halfOpen) connection.destroy();
      await this.stopListening();
    })();
    return this.#closing;
  }
}
