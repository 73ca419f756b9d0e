import type { SecureContextOptions } from 'node:tls';
import { checkKey, checkSignal } from '../arguments.js';
import { BaseStore, type StoreOptions, timeoutOf } from '../base-store.js';
import { reach } from '../reach.js';
import { loadRedis } from './connection.js';
import { HashClient } from './hash-client.js';
import { secureContextOf } from './tls.js';

/** Options of {@link RedisStore.connect}. */
export interface RedisStoreOptions extends StoreOptions {
  /** Keeps jobs that share a server apart: the store is the hash `allranks:1:<namespace>`. Defaults to `default`. */
  namespace?: string;
  /** Ends the attempt to connect, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /**
   * For `rediss://`, the options of `tls.createSecureContext`: `ca` to trust other authorities than Node's, and
   * `cert` and `key` for a server that wants a client's certificate.
   */
  tls?: SecureContextOptions;
}

const LAYOUT_VERSION = 1;

/**
 * A store in a Redis server, which outlives every rank. It needs the package `redis`.
 *
 * @example
 * ```ts
 * const store = await RedisStore.connect('redis://127.0.0.1:6379', { namespace: 'job-7' });
 * await store.set('greeting', 'hello');
 * await store.close();
 * ```
 */
export class RedisStore extends BaseStore {
  /** This host's address on the route to the server. */
  readonly localAddress: string | undefined;

  private constructor(client: HashClient, timeout: number) {
    super(client, timeout);
    this.localAddress = client.localAddress;
  }

  /**
   * Connects to `redis://[[user]:password@]host[:port][/database]`, or with TLS to `rediss://`. Any node of a
   * cluster will do. If the server is not up yet, this tries again until the timeout.
   */
  static async connect(url: string | URL, options: RedisStoreOptions = {}): Promise<RedisStore> {
    const timeout = timeoutOf(options);
    const signal = checkSignal(options.signal);
    const hash = `allranks:${LAYOUT_VERSION}:${checkKey(options.namespace ?? 'default')}`;
    const server = URL.canParse(String(url)) ? new URL(url) : undefined;
    // No message repeats the URL, which may hold a password.
    if (!server?.hostname || !/^rediss?:$/.test(server.protocol) || !/^\/?\d*$/.test(server.pathname)) {
      throw new TypeError('url must have the form redis://[[user]:password@]host[:port][/database]');
    }
    const name = `the Redis store at ${server.host}`;
    const secureContext = secureContextOf(server, options.tls);
    const dialling = { redis: await loadRedis(), name, url: server, secureContext };
    return reach(name, timeout, signal, async (limit) => {
      const client = new HashClient(dialling, hash);
      await client.open(limit);
      return new RedisStore(client, timeout);
    });
  }
}
