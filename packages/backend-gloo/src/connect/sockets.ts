import type { Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import { type DirectSocket, directSocket } from '@allranks/core/sockets';
import type { Stream } from '../wire/pair.js';
import { type Endpoint, formatIp } from '../wire/record.js';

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
  /** A write would now make Node drop what the peer sent before it left. Reading finds the end after that. */
  #reset = false;

  private constructor(readonly socket: DirectSocket) {
    let failure: Error | undefined;
    const keepAlive = () => socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // Before it has connected, a system that refuses one of the settings fails the dial.
    if (socket.unref().connecting) socket.once('connect', keepAlive);
    else keepAlive();
    socket.on('data', (bytes: Buffer) => this.onBytes(bytes));
    socket.on('error', (error) => (failure ??= error));
    // Gloo never half-closes, and a peer that has stopped reading must not hold the end up.
    socket.on('end', () => socket.destroy());
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(failure)));
  }

  static dial(to: Endpoint, own: Endpoint): Connection {
    return new Connection(directSocket({ host: hostOf(to, own), port: to.port }));
  }

  /** @param accepted - It must be paused. */
  static adopt(accepted: Socket): Connection {
    return new Connection(directSocket(accepted));
  }

  tryWrite(pieces: Uint8Array[]): number {
    try {
      return this.socket.tryWrite(pieces);
    } catch {
      this.#reset = true;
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
