import type { Mutation } from '../backend.js';
import { MAX_STORE_BYTES } from '../limits.js';
import { ENTRY_OVERHEAD, own, Table } from '../table.js';
import { FormatError } from '../wire/decoder.js';
import { type Field, u32Fields } from '../wire/encoder.js';
import { OUR_PING } from '../wire/handshake.js';
import { ALL_PRESENT, NOT_A_COUNTER, SOME_MISSING, WAIT_CANCELLED, WAIT_OVER } from '../wire/replies.js';
import type { Request } from '../wire/requests.js';

/** A client, as the service sees it. */
export interface Peer {
  /** Whether it understands {@link NOT_A_COUNTER}. */
  ours: boolean;
  /** Must not call back into the service. */
  reply(fields: Field[]): void;
}

/** A write was refused for want of room. */
export class StoreFullError extends Error {}

const EMPTY = Buffer.alloc(0);

/** Who waits for which keys. A peer has at most one wait. */
class Waits {
  readonly #byKey = new Map<string, Set<Peer>>();
  readonly #byPeer = new Map<Peer, { keys: Set<string>; bytes: number }>();

  begin(peer: Peer, keys: string[]): void {
    const bytes = keys.reduce((sum, key) => sum + key.length + ENTRY_OVERHEAD, 0);
    this.#byPeer.set(peer, { keys: new Set(keys), bytes });
    for (const key of keys) this.#byKey.set(key, (this.#byKey.get(key) ?? new Set()).add(peer));
  }

  bytes(peer: Peer): number {
    return this.#byPeer.get(peer)?.bytes ?? 0;
  }

  cancel(peer: Peer): void {
    for (const key of this.#byPeer.get(peer)?.keys ?? []) this.#unlist(key, peer);
    this.#byPeer.delete(peer);
  }

  /** Strikes the key off every wait, oldest first, stopping once `most` waits have ended. */
  arrived(key: string, most = Infinity): void {
    let ended = 0;
    for (const peer of this.#byKey.get(key) ?? []) {
      this.#unlist(key, peer);
      const keys = this.#byPeer.get(peer)?.keys;
      keys?.delete(key);
      if (keys?.size) continue;
      this.#byPeer.delete(peer);
      peer.reply([WAIT_OVER]);
      if (++ended >= most) return;
    }
  }

  #unlist(key: string, peer: Peer): void {
    const peers = this.#byKey.get(key);
    peers?.delete(peer);
    if (peers?.size === 0) this.#byKey.delete(key);
  }
}

/** What each request means. It knows nothing of sockets. A request that throws costs its sender the connection. */
export class Service {
  readonly #table = new Table();
  /** Never empty. A Set gives up its oldest item in constant time, and each item is a buffer of its own. */
  readonly #queues = new Map<string, Set<Buffer>>();
  readonly #waits = new Waits();
  readonly #barriers = new Waits();
  #queuedBytes = 0;

  handle(peer: Peer, request: Request): void {
    const reply = this.#answer(peer, request);
    if (reply) peer.reply(reply);
  }

  /** The memory that the peer's wait takes. */
  waitBytes(peer: Peer): number {
    return this.#waits.bytes(peer) + this.#barriers.bytes(peer);
  }

  cancelWait(peer: Peer): void {
    this.#waits.cancel(peer);
    this.#barriers.cancel(peer);
  }

  #answer(peer: Peer, request: Request): Field[] | undefined {
    const { values } = this.#table;
    const missing = (key: string) => !values.has(key) && !this.#queues.has(key);
    switch (request.op) {
      case 'validate':
        throw new FormatError('VALIDATE came twice');
      case 'ping':
        peer.ours ||= request.word === OUR_PING;
        return u32Fields(request.word);
      case 'get':
        return [values.get(request.key) ?? EMPTY];
      case 'multiGet':
        return request.keys.map((key) => values.get(key) ?? EMPTY);
      case 'check':
        return [request.keys.some(missing) ? SOME_MISSING : ALL_PRESENT];
      case 'numKeys':
        return [BigInt(values.size)];
      case 'listKeys':
        return [BigInt(values.size), ...values.keys()];
      case 'wait': {
        this.cancelWait(peer);
        const keys = request.keys.filter(missing);
        if (keys.length === 0) return [WAIT_OVER];
        this.#waits.begin(peer, keys);
        return undefined;
      }
      case 'cancelWait':
        this.cancelWait(peer);
        return [WAIT_CANCELLED];
      case 'barrier': {
        this.cancelWait(peer);
        const [arrivals] = this.#mutate(peer, { op: 'add', key: request.key, amount: 1n }) as [bigint];
        if (arrivals === NOT_A_COUNTER) throw new FormatError('the key of a barrier holds no counter');
        this.#barriers.begin(peer, [request.key]);
        if (arrivals >= request.worldSize) this.#barriers.arrived(request.key);
        return undefined;
      }
      case 'queuePush':
        this.#push(request.key, request.value);
        return undefined;
      case 'queuePop':
        return this.#pop(request.key);
      case 'queueLen':
        return [BigInt(this.#queues.get(request.key)?.size ?? 0)];
      default:
        return this.#mutate(peer, request);
    }
  }

  #mutate(peer: Peer, mutation: Mutation): Field[] | undefined {
    // A compareSet that keeps the value is how our client reads, which must work in a full store too.
    const reads =
      mutation.op === 'compareSet' &&
      mutation.desired.length > 0 &&
      mutation.desired.equals(mutation.expected);
    if (mutation.op !== 'deleteKey' && !reads) this.#needRoom();
    const outcome = this.#table.apply(mutation);
    for (const key of 'keys' in mutation ? mutation.keys : [mutation.key]) {
      if (this.#table.values.has(key)) this.#waits.arrived(key);
    }
    if (mutation.op === 'add' && outcome === undefined) {
      if (peer.ours) return [NOT_A_COUNTER];
      throw new FormatError('ADD on a key that holds no counter');
    }
    if (outcome === undefined) return undefined;
    return [typeof outcome === 'boolean' ? BigInt(outcome) : outcome];
  }

  #push(key: string, value: Buffer): void {
    this.#needRoom();
    this.#queues.set(key, (this.#queues.get(key) ?? new Set()).add(own(value)));
    this.#queuedBytes += ENTRY_OVERHEAD + key.length + value.length;
    // One item wakes one client: PyTorch's client fails if the queue is empty after its wait.
    this.#waits.arrived(key, 1);
  }

  #pop(key: string): Field[] {
    const queue = this.#queues.get(key);
    if (!queue) return [0n];
    const length = BigInt(queue.size);
    const [value] = queue;
    queue.delete(value);
    if (queue.size === 0) this.#queues.delete(key);
    this.#queuedBytes -= ENTRY_OVERHEAD + key.length + value.length;
    return [length, value];
  }

  #needRoom(): void {
    if (this.#table.bytes + this.#queuedBytes < MAX_STORE_BYTES) return;
    throw new StoreFullError(
      `The store is full (${MAX_STORE_BYTES} bytes), and drops clients that write to it`,
    );
  }
}
