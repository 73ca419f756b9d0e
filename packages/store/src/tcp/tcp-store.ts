import {
  DistStoreError,
  DistTimeoutError,
  readSecret,
  type StoreValue,
  type StoreWaitOptions,
} from '@allranks/core';
import {
  checkDuration,
  checkInteger,
  checkKey,
  checkOptions,
  checkSignal,
  checkString,
  checkValue,
  show,
} from '../arguments.js';
import { BaseStore, type StoreOptions, timeoutOf } from '../base-store.js';
import { reach } from '../reach.js';
import { countReply, keysReply, popReply, totalReply } from '../wire/replies.js';
import { encodeRequest } from '../wire/requests.js';
import { Client, KEY_PREFIX } from './client.js';
import { Connection, type Endpoint, storeName } from './connection.js';
import { type HostedServer, hostServer } from './hosted-server.js';

/** Options of {@link TCPStore.listen}. */
export interface TCPStoreListenOptions extends StoreOptions {
  /** The address or name to bind. Defaults to `127.0.0.1`. `0.0.0.0` is every IPv4 address, `::` every address. */
  host?: string;
  /** Defaults to 0, which picks a free port. */
  port?: number;
  /** What clients must prove that they know. Defaults to `ALLRANKS_SECRET`. Empty means none, as in PyTorch. */
  secret?: string;
}

/** Options of {@link TCPStore.connect}. */
export interface TCPStoreConnectOptions extends StoreOptions {
  /** The server's address or name. Defaults to `127.0.0.1`. */
  host?: string;
  /** The server's port. */
  port: number;
  /** The server's secret. Defaults to `ALLRANKS_SECRET`. Empty means none, as PyTorch's server needs. */
  secret?: string;
  /** Ends the attempt to connect, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Reports to a PyTorch server that was made with `wait_for_workers`, which counts its clients. */
  countAsWorker?: boolean;
}

/** Options of {@link TCPStore.close}. */
export interface TCPStoreCloseOptions {
  /** The longest that the host goes on serving clients that are still connected, in milliseconds. Defaults to 1,000. */
  linger?: number;
}

/** Options of {@link TCPStore.queuePop}. */
export interface TCPStorePopOptions extends StoreWaitOptions {
  /** Whether to wait for an item, which is the default. If not, an empty queue is `ERR_DIST_STORE_QUEUE_EMPTY`. */
  block?: boolean;
}

/** A host reaches its own server at once or, say with loopback down, never. */
const OWN_SERVER_TIMEOUT = 30_000;
const WILDCARDS: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/**
 * A store that one process hosts and the others reach over TCP. It speaks the protocol of
 * `torch.distributed.TCPStore`, as client and as server.
 *
 * @example
 * ```ts
 * const host = await TCPStore.listen();
 * const client = await TCPStore.connect({ port: host.port });
 * await host.set('greeting', 'hello');
 * console.log(String(await client.get('greeting')));
 * await client.close();
 * await host.close();
 * ```
 */
export class TCPStore extends BaseStore {
  /** The server's address or name, as it was given. */
  readonly host: string;
  /** The server's port. */
  readonly port: number;
  /** This host's address on the route to the server. A server that binds every address is reached by loopback. */
  readonly localAddress: string;
  readonly #client: Client;
  #server: HostedServer | undefined;

  private constructor(host: string, endpoint: Endpoint, connection: Connection, timeout: number) {
    const client = new Client(endpoint, connection);
    super(client, timeout);
    this.#client = client;
    this.host = host;
    this.port = endpoint.port;
    this.localAddress = connection.localAddress;
  }

  /**
   * Hosts a store and connects to it. The server has a thread of its own, so it answers while this one is busy,
   * and it does not keep the process alive.
   */
  static async listen(options: TCPStoreListenOptions = {}): Promise<TCPStore> {
    const timeout = timeoutOf(options);
    const asked = endpointOf(options, checkInteger('port', options.port ?? 0, 0, 65_535));
    const server = await hostServer(asked);
    try {
      const { address, port } = server.address;
      const endpoint = { ...asked, host: WILDCARDS[address] ?? address, port };
      const store = new TCPStore(
        asked.host,
        endpoint,
        await dial(endpoint, Math.min(timeout, OWN_SERVER_TIMEOUT)),
        timeout,
      );
      store.#server = server;
      return store;
    } catch (error) {
      await server.close(0);
      throw error;
    }
  }

  /** Connects to a store. If its server is not up yet, this tries again until the timeout. */
  static async connect(options: TCPStoreConnectOptions): Promise<TCPStore> {
    const timeout = timeoutOf(options);
    const endpoint = endpointOf(options, checkInteger('port', options.port, 1, 65_535));
    const connection = await dial(endpoint, timeout, checkSignal(options.signal));
    const store = new TCPStore(endpoint.host, endpoint, connection, timeout);
    if (options.countAsWorker) {
      const arrival = encodeRequest({ op: 'add', key: 'init/', amount: 1n });
      await store
        .ask('connect', () => connection.request(arrival, totalReply()))
        .catch((error) => {
          connection.destroy(error);
          throw error;
        });
    }
    return store;
  }

  /**
   * How many requests the server has taken from all its clients, or 0 where this store is not the host.
   * @internal
   */
  get requestsServed(): number {
    return this.#server?.requestsServed() ?? 0;
  }

  /** All the keys, in no particular order. Queues are not among them. */
  async listKeys(): Promise<string[]> {
    const keys = await this.ask('listKeys', () => this.#client.request({ op: 'listKeys' }, keysReply()));
    return keys.filter((key) => key.startsWith(KEY_PREFIX)).map((key) => key.slice(KEY_PREFIX.length));
  }

  /** Puts an item at the end of a queue. For `check` and `wait`, a queue exists while it has items. */
  async queuePush(key: string, value: StoreValue): Promise<void> {
    const request = { op: 'queuePush', key: checkKey(key), value: checkValue(value) } as const;
    await this.ask('queuePush', () => this.#client.post(request));
  }

  /** Takes the first item of a queue, waiting for one unless `block` is false. Each item goes to one client. */
  async queuePop(key: string, options: TCPStorePopOptions = {}): Promise<Buffer> {
    checkKey(key);
    const timeout = checkDuration('timeout', checkOptions(options).timeout ?? this.timeout);
    const deadline = performance.now() + timeout;
    const queue = `the queue ${show(key)} in ${this.#client.name}`;
    const expired = () =>
      Promise.reject(new DistTimeoutError(`Timed out after ${timeout} ms waiting for ${queue}`));
    for (;;) {
      checkSignal(options.signal)?.throwIfAborted();
      // Only the wait can be cut short. Giving up on a pop that was already sent would lose its item.
      const item = await this.ask('queuePop', () =>
        this.#client.request({ op: 'queuePop', key }, popReply()),
      );
      if (item) return item;
      if (options.block === false) {
        throw new DistStoreError(`There is nothing in ${queue}`, { code: 'ERR_DIST_STORE_QUEUE_EMPTY' });
      }
      const left = deadline - performance.now();
      if (left <= 0) return expired();
      const wait = (signal: AbortSignal) => this.#client.waitAside({ op: 'wait', keys: [key] }, signal);
      await this.block({ timeout: left, signal: options.signal }, wait, expired);
    }
  }

  /** The number of items in a queue. */
  async queueLen(key: string): Promise<number> {
    checkKey(key);
    return this.ask('queueLen', () => this.#client.request({ op: 'queueLen', key }, countReply()));
  }

  /** Waits until `worldSize` calls have been made with this key. The key counts them, so it serves once. */
  async barrier(key: string, worldSize: number, options: StoreWaitOptions = {}): Promise<void> {
    const size = BigInt(checkInteger('worldSize', worldSize, 1));
    const request = { op: 'barrier', key: checkKey(key), worldSize: size } as const;
    const barrier = `the barrier ${show(key)} of ${worldSize} in ${this.#client.name}`;
    await this.block(
      options,
      (signal) => this.#client.waitAside(request, signal),
      (timeout) => Promise.reject(new DistTimeoutError(`Timed out after ${timeout} ms at ${barrier}`)),
    );
  }

  /**
   * Disconnects. The host also stops the server, once the other clients have disconnected or `linger`
   * milliseconds have passed.
   */
  override async close(options: TCPStoreCloseOptions = {}): Promise<void> {
    const linger = checkDuration('linger', checkOptions(options).linger ?? 1000);
    await super.close();
    await this.#server?.close(linger);
  }
}

function endpointOf(options: TCPStoreListenOptions, port: number): Endpoint {
  const host = checkString('host', options.host ?? '127.0.0.1').replace(/^\[(.*)\]$/, '$1');
  // Node would take an empty host for every address.
  if (!/^[^\s\0]+$/.test(host)) throw new TypeError(`host must be an address or a name, not ${show(host)}`);
  return { host, port, secret: readSecret(options.secret) };
}

function dial(endpoint: Endpoint, timeout: number, signal?: AbortSignal): Promise<Connection> {
  return reach(storeName(endpoint), timeout, signal, (limit) => Connection.open(endpoint, limit));
}
