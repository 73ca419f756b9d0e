import { randomBytes } from 'node:crypto';
import type { Backend, Mutation, Outcome } from '../backend.js';
import { closedError } from '../base-store.js';
import { onAbort, pause, poll } from '../deadline.js';
import { LOST } from '../reach.js';
import { codeOf } from '../system-error.js';
import type { Parser } from '../wire/decoder.js';
import { OUR_PING, PING } from '../wire/handshake.js';
import * as replies from '../wire/replies.js';
import { encodeRequest, type Request } from '../wire/requests.js';
import { Connection, type Endpoint } from './connection.js';

/** PyTorch's client puts this before every key. */
export const KEY_PREFIX = '/';

interface Waiter {
  keys: string[];
  resolve(): void;
  reject(error: unknown): void;
  /** Called when a newer waiter takes the server's wait. */
  onDisplaced?(): void;
}

/**
 * A client of any c10d server, on one connection. The server keeps one wait for each connection: the newest
 * waiter has it, and older ones poll until it is their turn again.
 */
export class Client implements Backend {
  readonly name: string;
  readonly #endpoint: Endpoint;
  readonly #connection: Connection;
  readonly #absent = randomBytes(16);
  readonly #waiters: Waiter[] = [];
  #watching = false;
  #lane: Promise<unknown> = Promise.resolve();

  constructor(endpoint: Endpoint, connection: Connection) {
    this.name = connection.name;
    this.#endpoint = endpoint;
    this.#connection = connection;
  }

  /** Sends a request after those of all earlier calls, without waiting for their replies. */
  request<T>(request: Request, parser: Parser<T>): Promise<T> {
    return this.#inTurn(encodeRequest(request, KEY_PREFIX), parser);
  }

  /** Sends a request that has no reply. The ping behind it proves that it took effect. */
  post(request: Request): Promise<undefined> {
    return this.#inTurn(
      Buffer.concat([encodeRequest(request, KEY_PREFIX), PING]),
      replies.pingReply(OUR_PING),
    );
  }

  write(mutation: Mutation): Promise<Outcome> {
    switch (mutation.op) {
      case 'add':
        return this.request(mutation, replies.totalReply());
      case 'compareSet':
        return this.request(mutation, replies.valueReply());
      case 'deleteKey':
        return this.request(mutation, replies.deleteReply());
      default:
        return this.post(mutation);
    }
  }

  async read(keys: string[]): Promise<Buffer[] | undefined> {
    if (keys.length > 1) {
      // This takes two round trips, and later calls must not slip in between them.
      const values = this.#lane.then(() => this.#readMany(keys));
      this.#lane = values.catch(() => {});
      return values;
    }
    // GET cannot say that a key is missing. COMPARE_SET can: it echoes a value that no key holds.
    const probe = { key: keys[0], expected: this.#absent, desired: this.#absent };
    const value = await this.request({ op: 'compareSet', ...probe }, replies.valueReply());
    return value.equals(this.#absent) ? undefined : [value];
  }

  check(keys: string[]): Promise<boolean> {
    return this.request({ op: 'check', keys }, replies.checkReply());
  }

  numKeys(): Promise<number> {
    return this.request({ op: 'numKeys' }, replies.countReply());
  }

  async whenPresent(keys: string[], signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const polling = new AbortController();
    let waiter!: Waiter;
    const settled = new Promise<void>((resolve, reject) => {
      waiter = { keys: [...new Set(keys)], resolve, reject };
    });
    const unsubscribe = onAbort(signal, () => waiter.reject(signal.reason));
    this.#waiters.at(-1)?.onDisplaced?.();
    this.#waiters.push(waiter);
    const ready = async () => {
      if (this.#waiters.at(-1) !== waiter) return this.check(keys);
      await new Promise<void>((resolve) => {
        waiter.onDisplaced = resolve;
      });
      return false;
    };
    // The interval grows with the crowd, which bounds the requests a second that one client makes.
    poll(ready, 100 + 2 * this.#waiters.length, polling.signal).then(waiter.resolve, waiter.reject);
    this.#connection.interrupt();
    void this.#watch();
    try {
      await settled;
    } finally {
      unsubscribe();
      polling.abort(null);
      this.#dismiss(waiter);
    }
  }

  /** Blocks on a connection of its own, for a request that cannot be cancelled and sent again. */
  async waitAside(request: Request, signal: AbortSignal): Promise<void> {
    const connection = await this.#openAnother(signal);
    const unsubscribe = onAbort(signal, () => connection.destroy(signal.reason));
    try {
      await connection.wait(encodeRequest(request, KEY_PREFIX));
    } finally {
      unsubscribe();
      connection.destroy(null);
    }
  }

  close(): void {
    this.#connection.destroy(closedError(this.name));
  }

  #inTurn<T>(bytes: Buffer, parser: Parser<T>): Promise<T> {
    return this.#lane.then(() => this.#connection.request(bytes, parser));
  }

  async #openAnother(signal: AbortSignal): Promise<Connection> {
    for (;;) {
      // The ping lets earlier calls take effect, and it ends the retries if the server is gone.
      await this.#inTurn(PING, replies.pingReply(OUR_PING));
      try {
        return await Connection.open(this.#endpoint, signal);
      } catch (error) {
        if (codeOf(error) !== LOST) throw error;
      }
      await pause(100, signal);
    }
  }

  async #readMany(keys: string[]): Promise<Buffer[] | undefined> {
    const check = encodeRequest({ op: 'check', keys }, KEY_PREFIX);
    const present = () => this.#connection.request(check, replies.checkReply());
    if (!(await present())) return undefined;
    const multiGet = encodeRequest({ op: 'multiGet', keys }, KEY_PREFIX);
    const values = await this.#connection.request(multiGet, replies.valuesReply(keys.length));
    // A key that another client has just deleted reads as empty.
    return values.every((value) => value.length > 0) || (await present()) ? values : undefined;
  }

  async #watch(): Promise<void> {
    if (this.#watching) return;
    this.#watching = true;
    try {
      for (let waiter = this.#waiters.at(-1); waiter; waiter = this.#waiters.at(-1)) {
        if (await this.#connection.wait(encodeRequest({ op: 'wait', keys: waiter.keys }, KEY_PREFIX))) {
          waiter.resolve();
          this.#dismiss(waiter);
        }
      }
    } catch (error) {
      for (const waiter of this.#waiters.splice(0)) waiter.reject(error);
    }
    this.#watching = false;
  }

  #dismiss(waiter: Waiter): void {
    const index = this.#waiters.lastIndexOf(waiter);
    if (index < 0) return;
    this.#waiters.splice(index, 1);
    if (index === this.#waiters.length) this.#connection.interrupt();
  }
}
