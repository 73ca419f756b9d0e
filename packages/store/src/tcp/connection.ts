import { connect, type Socket } from 'node:net';
import { DistStoreError } from '@allranks/core';
import { onAbort } from '../deadline.js';
import { LOST } from '../reach.js';
import { systemError } from '../system-error.js';
import { Decoder, FormatError, type Parser } from '../wire/decoder.js';
import { greetServer } from '../wire/handshake.js';
import { waitReply } from '../wire/replies.js';
import { encodeRequest } from '../wire/requests.js';

export interface Endpoint {
  host: string;
  port: number;
  secret: string;
}

interface Expected {
  parser: Parser<unknown>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };
const CANCEL_WAIT = encodeRequest({ op: 'cancelWait' });

export function storeName({ host, port }: Endpoint): string {
  return `the store at ${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** One socket to a server. Requests are pipelined, and replies come back in their order. */
export class Connection {
  readonly name: string;
  localAddress = '';
  readonly #socket: Socket;
  readonly #decoder = new Decoder();
  readonly #expected: Expected[] = [];
  #wait: { cancelled: boolean } | undefined;
  #failure: unknown;

  private constructor(endpoint: Endpoint) {
    this.name = storeName(endpoint);
    const socket = connect({ host: endpoint.host, port: endpoint.port, ...SOCKET_OPTIONS }).unref();
    this.#socket = socket;
    const lose = (cause: unknown) =>
      this.destroy(systemError(`Lost the connection to ${this.name}`, cause, LOST));
    socket.on('connect', () => {
      this.localAddress = socket.localAddress ?? '';
      // Dialling a local port on which nobody listens yet can be given that very port as its source.
      if (socket.localPort === socket.remotePort && socket.localAddress === socket.remoteAddress) {
        socket.resetAndDestroy();
      }
    });
    socket.on('data', (chunk: Buffer) => this.#receive(chunk));
    socket.on('error', lose);
    socket.on('close', () =>
      lose(new Error('the server closed it. The process that hosts it may have ended')),
    );
  }

  /** Connects and greets, once. */
  static async open(endpoint: Endpoint, signal: AbortSignal): Promise<Connection> {
    signal.throwIfAborted();
    const connection = new Connection(endpoint);
    const unsubscribe = onAbort(signal, () => connection.destroy(signal.reason));
    const greeting = greetServer(endpoint.secret, connection.name, (bytes) =>
      connection.#socket.write(bytes),
    );
    const greeted = connection.#expect(greeting);
    connection.#receive(Buffer.alloc(0));
    await greeted.finally(unsubscribe);
    return connection;
  }

  /** Sends a request and reads its reply. It cancels a wait that is under way. */
  request<T>(bytes: Buffer, parser: Parser<T>): Promise<T> {
    if (this.#socket.destroyed && this.#failure !== undefined) return Promise.reject(this.#failure);
    this.#socket.cork();
    this.interrupt();
    this.#socket.write(bytes);
    this.#socket.uncork();
    return this.#expect(parser);
  }

  /**
   * Sends a WAIT or a BARRIER, and says whether it was fulfilled. Its reply could not be told from that of a
   * later request, so any later request cancels it.
   */
  wait(bytes: Buffer): Promise<boolean> {
    const wait = { cancelled: false };
    const reply = this.request(bytes, this.#waitReply(wait));
    this.#wait = wait;
    return reply;
  }

  /** Cancels the wait that is under way, if any. */
  interrupt(): void {
    if (!this.#wait || this.#socket.destroyed) return;
    this.#wait.cancelled = true;
    this.#wait = undefined;
    this.#socket.write(CANCEL_WAIT);
  }

  /** Rejects all pending and later requests. The first reason stands. */
  destroy(reason: unknown): void {
    this.#failure ??= reason;
    this.#socket.destroy();
    for (const { reject } of this.#expected.splice(0)) reject(this.#failure);
  }

  *#waitReply(wait: { cancelled: boolean }): Parser<boolean> {
    const fulfilled = yield* waitReply(wait);
    if (this.#wait === wait) this.#wait = undefined;
    return fulfilled;
  }

  #expect<T>(parser: Parser<T>): Promise<T> {
    return new Promise((resolve, reject) => this.#expected.push({ parser, resolve, reject }));
  }

  #receive(chunk: Buffer): void {
    this.#decoder.push(chunk);
    let answered = 0;
    try {
      for (; answered < this.#expected.length; answered++) {
        const { parser, resolve } = this.#expected[answered];
        const reply = this.#decoder.read(() => parser);
        if (!reply) return;
        resolve(reply.value);
      }
      if (this.#decoder.unread > 0) throw new FormatError('it sent bytes that answer no request');
    } catch (error) {
      const broken = `Cannot talk to ${this.name}`;
      this.destroy(
        error instanceof DistStoreError ? error : systemError(broken, error, 'ERR_DIST_STORE_PROTOCOL'),
      );
    } finally {
      this.#expected.splice(0, answered);
    }
  }
}
