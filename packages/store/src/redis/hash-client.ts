import { once } from 'node:events';
import { DistStoreError } from '@allranks/core';
import type { Backend, Mutation, Outcome } from '../backend.js';
import { closedError } from '../base-store.js';
import { onAbort, poll } from '../deadline.js';
import { LOST } from '../reach.js';
import { messageOf, systemError } from '../system-error.js';

type Redis = typeof import('redis');

const LONGEST_POLL = 100;

// Each script gets the hash as KEYS[1]. Redis runs a script as one step.
const APPEND = `
  redis.call('HSET', KEYS[1], ARGV[1], (redis.call('HGET', KEYS[1], ARGV[1]) or '') .. ARGV[2])`;
const COMPARE_SET = `
  local current = redis.call('HGET', KEYS[1], ARGV[1])
  if (current or '') ~= ARGV[2] then return current or ARGV[2] end
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
  return ARGV[3]`;
const CHECK = `
  for _, field in ipairs(ARGV) do
    if redis.call('HEXISTS', KEYS[1], field) == 0 then return 0 end
  end
  return 1`;

export async function loadRedis(): Promise<Redis> {
  try {
    return await import('redis');
  } catch (cause) {
    throw new DistStoreError(
      'RedisStore cannot load the package `redis`. Install it with `npm install redis`',
      {
        code: 'ERR_DIST_STORE_NO_REDIS',
        cause,
      },
    );
  }
}

/** A store whose keys are the fields of one Redis hash. It never reconnects: a repeated `add` would count twice. */
export class HashClient implements Backend {
  readonly name: string;
  localAddress: string | undefined;
  readonly #redis: Redis;
  readonly #client;
  readonly #url: URL;
  readonly #hash: string;
  readonly #alarms = new Set<() => void>();
  readonly #closed = new AbortController();
  #lost: unknown;

  constructor(redis: Redis, url: URL, hash: string, name: string) {
    this.name = name;
    this.#redis = redis;
    this.#url = url;
    this.#hash = hash;
    this.#client = redis.createClient({
      url: url.href,
      RESP: 2,
      socket: { reconnectStrategy: false, signal: this.#closed.signal },
      commandOptions: { timeout: undefined },
    });
    this.#client.on('error', (error) => {
      this.#lost ??= error;
      this.#wakeWaiters();
    });
    this.#client.unref();
  }

  async open(signal: AbortSignal): Promise<void> {
    const unsubscribe = onAbort(signal, () => this.close());
    try {
      await this.#client.connect().catch((error) => Promise.reject(this.#failure(error)));
      // A missing password, or a key of another type, shows only on the first command.
      await this.numKeys();
      this.localAddress = await this.#ownAddress();
    } catch (error) {
      this.close();
      throw error;
    } finally {
      unsubscribe();
    }
  }

  async write(mutation: Mutation): Promise<Outcome> {
    const outcome = await this.#apply(mutation);
    this.#wakeWaiters();
    return outcome;
  }

  async read(keys: string[]): Promise<Buffer[] | undefined> {
    const values = await this.#send<(Buffer | null)[]>(['HMGET', this.#hash, ...keys]);
    return values.includes(null) ? undefined : (values as Buffer[]).map((value) => Buffer.from(value));
  }

  async check(keys: string[]): Promise<boolean> {
    return (await this.#run<string>(CHECK, keys)) === '1';
  }

  async numKeys(): Promise<number> {
    return Number(await this.#send<string>(['HLEN', this.#hash]));
  }

  whenPresent(keys: string[], signal: AbortSignal): Promise<void> {
    return poll(() => this.check(keys), LONGEST_POLL, signal, this.#alarms);
  }

  close(): void {
    this.#closed.abort(closedError(this.name));
    if (this.#client.isOpen) this.#client.destroy();
  }

  async #apply(mutation: Mutation): Promise<Outcome> {
    switch (mutation.op) {
      case 'set':
        await this.#send(['HSET', this.#hash, mutation.key, mutation.value]);
        return undefined;
      case 'multiSet': {
        const pairs = mutation.keys.flatMap((key, index) => [key, mutation.values[index]]);
        if (pairs.length > 0) await this.#send(['HSET', this.#hash, ...pairs]);
        return undefined;
      }
      case 'append':
        await this.#run(APPEND, [mutation.key, mutation.value]);
        return undefined;
      case 'compareSet':
        return Buffer.from(
          await this.#run<Buffer>(COMPARE_SET, [mutation.key, mutation.expected, mutation.desired]),
        );
      case 'deleteKey':
        return (await this.#send<string>(['HDEL', this.#hash, mutation.key])) === '1';
      case 'add':
        try {
          return BigInt(
            await this.#send<string>(['HINCRBY', this.#hash, mutation.key, String(mutation.amount)]),
          );
        } catch (error) {
          if (/not an integer|would overflow/.test(messageOf(error))) return undefined;
          throw error;
        }
    }
  }

  /** The client library keeps its socket to itself. Connecting a datagram socket picks the route and sends nothing. */
  async #ownAddress(): Promise<string | undefined> {
    const { createSocket } = process.getBuiltinModule('node:dgram');
    const { lookup } = process.getBuiltinModule('node:dns/promises');
    const { hostname, port } = this.#url;
    const server = await lookup(hostname.replace(/^\[|\]$/g, '')).catch(() => undefined);
    if (!server) return undefined;
    const socket = createSocket(server.family === 6 ? 'udp6' : 'udp4');
    try {
      socket.connect(Number(port || 6379), server.address);
      await once(socket, 'connect');
      return socket.address().address;
    } catch {
      return undefined;
    } finally {
      socket.close();
    }
  }

  #run<T>(script: string, args: (string | Buffer)[]): Promise<T> {
    return this.#send(['EVAL', script, '1', this.#hash, ...args]);
  }

  async #send<T>(command: (string | Buffer)[]): Promise<T> {
    const { BLOB_STRING, NUMBER } = this.#redis.RESP_TYPES;
    try {
      // Integers come as strings, since a counter may be too large for a number.
      return await this.#client.sendCommand<T>(command, {
        typeMapping: { [BLOB_STRING]: Buffer, [NUMBER]: String },
      });
    } catch (error) {
      throw this.#failure(error);
    }
  }

  #failure(error: unknown): unknown {
    if (this.#closed.signal.aborted) return this.#closed.signal.reason;
    const refusal = [error, this.#lost].find((each) => each instanceof this.#redis.ErrorReply);
    if (!refusal) return systemError(`Lost the connection to ${this.name}`, this.#lost ?? error, LOST);
    const denied = /^(NOAUTH|WRONGPASS|ERR AUTH)/.test(messageOf(refusal));
    return systemError(`Cannot use ${this.name}`, refusal, denied ? 'ERR_DIST_STORE_SECRET' : undefined);
  }

  #wakeWaiters(): void {
    for (const wake of this.#alarms) wake();
  }
}
