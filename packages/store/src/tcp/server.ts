import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { devNull } from 'node:os';
import { after } from '../deadline.js';
import { MAX_STORE_BYTES } from '../limits.js';
import { descriptorAdvice, messageOf } from '../system-error.js';
import { FormatError } from '../wire/decoder.js';
import { OUR_PING } from '../wire/handshake.js';
import { type Endpoint, SOCKET_OPTIONS } from './connection.js';
import { Service } from './service.js';
import { Session, type SessionEvents } from './session.js';

const MAX_STRANGERS = 256;
// Far above the strangers' bound: PyTorch's client may connect long before its first call, and does not dial again.
const MAX_UNUSED = 4096;
const HANDSHAKE_TIMEOUT = 30_000;
const BACKLOG = 4096;

/**
 * Accepts connections and bounds what they cost together. A stranger is a connection that has not finished
 * its handshake. The oldest gives way to a newcomer, and a real client that is dropped so dials again.
 */
export class Server {
  readonly #listener = createServer(SOCKET_OPTIONS);
  readonly #service = new Service();
  readonly #strangers = new Map<Session, NodeJS.Timeout>();
  readonly #clients = new Set<Session>();
  /** Clients of other programs that have greeted and asked for nothing. They may be idle strangers. */
  readonly #unused = new Set<Session>();
  /** In the order in which they began to hold memory. */
  readonly #holders = new Map<Session, number>();
  readonly #warnings = new Set<string>();
  readonly #warn: (message: string) => void;
  #heldBytes = 0;
  #onDeserted: (() => void) | undefined;

  constructor(secret: string, served: () => void, warn: (message: string) => void) {
    this.#warn = warn;
    const events: SessionEvents = {
      served: (session, request) => {
        if (request.op !== 'ping' || request.word === OUR_PING) this.#unused.delete(session);
        served();
      },
      admitted: (session) => {
        this.#forgetStranger(session);
        this.#clients.add(session);
        if (secret === '') this.#unused.add(session);
      },
      holds: (session, bytes) => {
        this.#account(session, bytes);
        for (const holder of this.#holders.keys()) {
          if (this.#heldBytes <= MAX_STORE_BYTES) break;
          holder.end();
        }
      },
      ended: (session, error) => {
        this.#forgetStranger(session);
        this.#account(session, 0);
        this.#clients.delete(session);
        this.#unused.delete(session);
        if (error && !(error instanceof FormatError)) this.#warnOnce(messageOf(error));
        if (this.#clients.size === 0) this.#onDeserted?.();
      },
    };
    this.#listener.on('connection', (socket: Socket) => {
      this.#makeRoom();
      const session = new Session(socket, this.#service, secret, events);
      this.#strangers.set(
        session,
        setTimeout(() => session.end(), HANDSHAKE_TIMEOUT),
      );
    });
  }

  async listen({ host, port }: Endpoint): Promise<AddressInfo> {
    await once(this.#listener.listen({ host, port, backlog: BACKLOG }), 'listening');
    this.#listener.on('error', (error) => this.#warnOnce(descriptorAdvice(error) ?? messageOf(error)));
    return this.#listener.address() as AddressInfo;
  }

  /** Serves on until the last client has gone or `linger` milliseconds have passed. */
  async close(linger: number): Promise<void> {
    if (this.#clients.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onDeserted = resolve;
        after(linger, resolve);
      });
    }
    this.#listener.close();
    for (const session of [...this.#strangers.keys(), ...this.#clients]) session.end();
  }

  #makeRoom(): void {
    // Without a descriptor libuv drops new connections and tells nobody, so look before it comes to that.
    let shortage: string | undefined;
    try {
      closeSync(openSync(devNull, 'r'));
    } catch (error) {
      shortage = descriptorAdvice(error);
    }
    if (shortage) this.#warnOnce(`The store may have to turn clients away. ${shortage}`);
    const [oldest] = this.#strangers.keys();
    if (shortage || this.#strangers.size >= MAX_STRANGERS) oldest?.end();
    const [unused] = this.#unused;
    if (shortage || this.#unused.size >= MAX_UNUSED) unused?.end();
  }

  #forgetStranger(session: Session): void {
    clearTimeout(this.#strangers.get(session));
    this.#strangers.delete(session);
  }

  #account(session: Session, bytes: number): void {
    this.#heldBytes += bytes - (this.#holders.get(session) ?? 0);
    if (bytes > 0) this.#holders.set(session, bytes);
    else this.#holders.delete(session);
  }

  #warnOnce(message: string): void {
    if (!this.#warnings.has(message)) this.#warn(message);
    this.#warnings.add(message);
  }
}
