import { writevSync } from 'node:fs';
import { connect, type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Stream } from '../wire/pair.js';
import { type Endpoint, formatIp } from '../wire/record.js';

/** Node's handle is not public. It is only for speed, and all works where it is missing or looks otherwise. */
type NodeSocket = Socket & { _handle?: { fd?: number; useUserBuffer?: unknown } | null };

/** One for all sockets: what is read is used before the next read. */
let input: Uint8Array | undefined;
const INPUT_BYTES = 256 * 1024;
/** Without it, a host that vanishes would go unnoticed until a timeout. */
const KEEP_ALIVE_MS = 20_000;

/** The zone is this host's own, since the number in a peer's record counts on that peer's host. */
export function hostOf({ ip }: Endpoint, own: Endpoint): string {
  const entries = own.scope === 0 ? [] : Object.entries(networkInterfaces());
  const zone = entries.find(([, addresses]) => addresses?.some(({ scopeid }) => scopeid === own.scope))?.[0];
  return formatIp(ip) + (zone ? `%${zone}` : '');
}

/** A TCP connection that lends what it reads, and does not keep the process alive. */
export class Connection implements Stream {
  onBytes: (bytes: Uint8Array) => void = () => {};
  /** Resolves to the error, if there was one. */
  readonly closed: Promise<NodeJS.ErrnoException | undefined>;
  readonly socket: NodeSocket;
  /** A write would now make Node drop what the peer sent before it left. Reading finds the end after that. */
  #reset = false;

  private constructor(open: (onread: OnReadOpts) => Socket) {
    input ??= new Uint8Array(INPUT_BYTES);
    const callback = (length: number, buffer: Uint8Array) => {
      this.onBytes(buffer.subarray(0, length));
      return true;
    };
    const socket = open({ buffer: input, callback });
    let failure: Error | undefined;
    this.socket = socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS).unref();
    // For a socket that did not take `onread`.
    socket.on('data', (bytes: Buffer) => this.onBytes(bytes)).resume();
    socket.on('error', (error) => (failure ??= error));
    // Gloo never half-closes, and a peer that has stopped reading must not hold the end up.
    socket.on('end', () => socket.destroy());
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(failure)));
  }

  static dial(to: Endpoint, own: Endpoint): Connection {
    return new Connection((onread) => connect({ host: hostOf(to, own), port: to.port, onread }));
  }

  /**
   * A server's sockets allocate a buffer for each read, and have no option against that. So where it can be done, the
   * handle moves into a socket that has.
   *
   * @param accepted - It must be paused.
   */
  static adopt(accepted: NodeSocket): Connection {
    return new Connection((onread) => {
      const handle = accepted._handle;
      if (!handle?.useUserBuffer) return accepted;
      accepted._handle = null;
      accepted.destroy();
      return new Socket({ handle, onread } as SocketConstructorOpts);
    });
  }

  tryWrite(pieces: Uint8Array[]): number {
    const { _handle: handle, writableLength } = this.socket;
    const descriptor = handle?.useUserBuffer ? handle.fd : undefined;
    try {
      return descriptor !== undefined && descriptor >= 0 && writableLength === 0
        ? writevSync(descriptor, pieces)
        : 0;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      this.#reset ||= code === 'EPIPE' || code === 'ECONNRESET';
      return 0;
    }
  }

  write(bytes: Uint8Array, written: (error?: Error | null) => void): void {
    if (!this.#reset) this.socket.write(bytes, written);
  }

  end(): void {
    this.socket.end();
  }

  /** Of a dial: resolves to why it has failed, or to nothing. */
  outcome(): Promise<NodeJS.ErrnoException | undefined> {
    return new Promise((resolve) => {
      this.socket.once('connect', () => resolve(undefined));
      void this.closed.then((error) => resolve(error ?? new Error('it was given up')));
    });
  }

  /** Closing with unread input would reset the connection, and lose what was sent. So the peer gets time to close first. */
  async linger(milliseconds: number): Promise<void> {
    const timer = setTimeout(() => this.socket.destroy(), Math.min(milliseconds, 2 ** 31 - 1));
    await this.closed;
    clearTimeout(timer);
  }
}
