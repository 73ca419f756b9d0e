import { setMaxListeners } from 'node:events';
import type { SecureContext } from 'node:tls';
import { DistStoreError } from '@allranks/core';
import { onAbort } from '../deadline.js';
import { LOST } from '../reach.js';
import { messageOf, systemError } from '../system-error.js';
import { tlsError } from './tls.js';

type Redis = typeof import('redis');

/** What all connections of one store have in common. */
export interface Dialling {
  readonly redis: Redis;
  /** For messages: "the Redis store at 127.0.0.1:6379". */
  readonly name: string;
  /** As the user gave it. */
  readonly url: URL;
  readonly secureContext: SecureContext | undefined;
}

export type Command = (string | Buffer)[];

/** What became of a command. One that is `unanswered` may have taken effect. */
export type Answer =
  { kind: 'value'; value: unknown } | { kind: 'refused'; error: Error } | { kind: 'unsent' | 'unanswered' };

/** Half of the shortest idle time after which Redis can be set to close a connection. */
const FRESH_MS = 500;
const MOST_PINGS = 3;

/** Not a literal, so a bundler leaves its import alone. */
const INSTALLED = ['redis'];

export async function loadRedis(): Promise<Redis> {
  try {
    // A bundler takes this one along if it can. In an ES module that copy fails, for want of `require`.
    return await import('redis');
  } catch {}
  try {
    return await import(INSTALLED[0]);
  } catch (cause) {
    throw new DistStoreError(
      'RedisStore cannot load the package `redis`. Install it with `npm install redis`',
      { code: 'ERR_DIST_STORE_NO_REDIS', cause },
    );
  }
}

/** A URL's host name, or its address without brackets. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

/** The error for a reply by which Redis refuses a command. */
export function refusalError(name: string, reply: unknown): DistStoreError {
  const denied = /^(NOAUTH|WRONGPASS|ERR AUTH)/.test(messageOf(reply));
  return systemError(`Cannot use ${name}`, reply, denied ? 'ERR_DIST_STORE_SECRET' : undefined);
}

/** One connection to one Redis server, with one exchange under way at a time. It keeps no process alive. */
export class Connection {
  readonly #dialling: Dialling;
  readonly #client;
  readonly #ended = new AbortController();
  #withdrawal: AbortController | undefined;
  /** The server has heard from this connection since then. */
  #heardAt = -Infinity;

  /** `node` is the user's URL, or one to which a cluster has redirected. */
  constructor(dialling: Dialling, node: URL) {
    const { redis, url, secureContext } = dialling;
    const { isIP } = process.getBuiltinModule('node:net');
    // A cluster names its nodes by address unless told otherwise, and their certificates have its name.
    const servername = [node, url]
      .map(hostOf)
      .find((host) => !isIP(host))
      ?.replace(/\.$/, '');
    const tls = url.protocol === 'rediss:' ? { tls: true as const, servername, secureContext } : {};
    const socket = { ...tls, reconnectStrategy: false as const, signal: this.#ended.signal };
    this.#dialling = dialling;
    this.#client = redis.createClient({
      url: node.href,
      RESP: 2,
      socket,
      commandOptions: { timeout: undefined },
    });
    this.#client.on('error', (error) => this.#end(error));
    this.#client.unref();
  }

  get hasEnded(): boolean {
    return this.#ended.signal.aborted;
  }

  /** Why the connection has ended. */
  failure(): DistStoreError {
    const { redis, name } = this.#dialling;
    const cause: unknown = this.#ended.signal.reason;
    if (cause instanceof redis.ErrorReply) return refusalError(name, cause);
    return tlsError(name, cause) ?? systemError(`Lost the connection to ${name}`, cause, LOST);
  }

  /** Connects and logs in. The connection is closed when the signal aborts. */
  async open(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    onAbort(
      this.#ended.signal,
      onAbort(signal, () => this.close()),
    );
    try {
      await this.#client.connect();
    } catch (error) {
      this.#end(error);
      this.close();
      throw this.failure();
    }
  }

  /** Sends commands that may be repeated. Those that get no reply are the last, and the connection has ended. */
  ask(commands: Command[]): Promise<Answer[]> {
    return this.#pipeline(commands, Infinity);
  }

  /**
   * Likewise for commands that may not be repeated. While the event loop is blocked, the server may close an idle
   * connection unseen, and then nobody could tell whether they had arrived. So they leave only soon after a reply.
   */
  async tell(commands: Command[]): Promise<Answer[]> {
    for (let pings = 0; pings < MOST_PINGS; pings++) {
      if (performance.now() > this.#heardAt + FRESH_MS) await this.ask([['PING']]);
      const answers = await this.#pipeline(commands, this.#heardAt + FRESH_MS);
      if (this.hasEnded || answers[0].kind !== 'unsent') return answers;
    }
    // On a path or an event loop this slow, no reply is ever fresh.
    return this.ask(commands);
  }

  close(): void {
    this.#end(new Error('it was closed'));
    if (this.#client.isOpen) this.#client.destroy();
  }

  async #pipeline(commands: Command[], sendBy: number): Promise<Answer[]> {
    if (this.hasEnded) return commands.map(() => ({ kind: 'unsent' }));
    const { AbortError, ErrorReply, RESP_TYPES } = this.#dialling.redis;
    const started = performance.now();
    const withdrawal = new AbortController();
    setMaxListeners(0, withdrawal.signal);
    this.#withdrawal = withdrawal;
    // The library writes in an immediate, which runs right after this one. It drops the commands that are
    // aborted before that, and only those.
    setImmediate(() => {
      if (performance.now() > sendBy) withdrawal.abort();
    });
    // Integers come as strings, since a counter may be too large for a number.
    const typeMapping = { [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.NUMBER]: String };
    const send = async (command: Command): Promise<Answer> => {
      try {
        const value = await this.#client.sendCommand(command, {
          typeMapping,
          abortSignal: withdrawal.signal,
        });
        return { kind: 'value', value };
      } catch (error) {
        if (error instanceof ErrorReply) return { kind: 'refused', error };
        if (error instanceof AbortError) return { kind: 'unsent' };
        this.#end(error);
        return { kind: 'unanswered' };
      }
    };
    const answers = await Promise.all(commands.map(send));
    if (answers[0].kind !== 'unsent') this.#heardAt = started;
    return answers;
  }

  #end(cause: unknown): void {
    this.#withdrawal?.abort();
    this.#ended.abort(cause);
  }
}
