import type { Socket } from 'node:net';
import { Decoder } from '../wire/decoder.js';
import { encode, encodedLength, type Field } from '../wire/encoder.js';
import { greetClient } from '../wire/handshake.js';
import { parseRequest, type Request } from '../wire/requests.js';
import type { Peer, Service } from './service.js';

/** What a session tells its server. */
export interface SessionEvents {
  admitted(session: Session): void;
  served(session: Session, request: Request): void;
  /** The memory that is tied up by the session's unfinished request and its wait. */
  holds(session: Session, bytes: number): void;
  ended(session: Session, error?: unknown): void;
}

const BATCH_BYTES = 64 * 1024;

/**
 * The server's end of one connection. It takes no request while a reply is unsent, so a client that never
 * reads costs one reply, and that reply refers to the stored values rather than copying them.
 */
export class Session implements Peer {
  ours = false;
  readonly #socket: Socket;
  readonly #service: Service;
  readonly #secret: string;
  readonly #events: SessionEvents;
  readonly #decoder = new Decoder();
  readonly #outbox: Iterator<Buffer>[] = [];
  #admitted = false;

  constructor(socket: Socket, service: Service, secret: string, events: SessionEvents) {
    this.#socket = socket;
    this.#service = service;
    this.#secret = secret;
    this.#events = events;
    socket.on('data', (chunk: Buffer) => {
      this.#decoder.push(chunk);
      this.#advance();
    });
    socket.on('drain', () => this.#advance());
    socket.on('error', () => this.end());
    socket.on('close', () => this.end());
  }

  reply(fields: Field[]): void {
    this.#outbox.push(batches(fields));
    this.#flush();
  }

  end(error?: unknown): void {
    this.#socket.destroy();
    this.#service.cancelWait(this);
    this.#events.ended(this, error);
  }

  /** Says whether the socket can take more. */
  #flush(): boolean {
    while (!this.#socket.writableNeedDrain && !this.#socket.destroyed) {
      if (this.#outbox.length === 0) return true;
      const batch = this.#outbox[0].next();
      if (batch.done) this.#outbox.shift();
      else this.#socket.write(batch.value);
    }
    return false;
  }

  #advance(): void {
    try {
      if (!this.#admitted) {
        const send = (bytes: Buffer) => this.#socket.write(bytes);
        const greeting = this.#decoder.read(() => greetClient(this.#secret, send));
        if (!greeting) return;
        this.ours = greeting.value;
        this.#admitted = true;
        this.#events.admitted(this);
      }
      this.#socket.cork();
      while (this.#flush()) {
        const request = this.#decoder.read(() => parseRequest('latin1'));
        if (!request) break;
        this.#events.served(this, request.value);
        this.#service.handle(this, request.value);
      }
      this.#socket.uncork();
      if (this.#socket.destroyed) return;
      if (this.#socket.writableNeedDrain) this.#socket.pause();
      else this.#socket.resume();
      this.#events.holds(this, this.#decoder.held + this.#service.waitBytes(this));
    } catch (error) {
      this.#socket.uncork();
      this.end(error);
    }
  }
}

/** Encodes a reply bit by bit. Small fields are joined, and large values go out from where they are stored. */
function* batches(fields: Field[]): Generator<Buffer> {
  let batch: Field[] = [];
  let bytes = 0;
  for (const field of fields) {
    const large = typeof field === 'object' && field.length >= BATCH_BYTES;
    batch.push(large ? BigInt(field.length) : field);
    bytes += encodedLength(field, 'latin1');
    if (bytes < BATCH_BYTES) continue;
    yield encode(batch, 'latin1');
    if (large) yield field;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield encode(batch, 'latin1');
}
