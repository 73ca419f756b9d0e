import { setMaxListeners } from 'node:events';
import { Pair, type PairListener } from '../wire/pair.js';
import type { Endpoint } from '../wire/record.js';
import type { Fault } from '../wire/transfer.js';
import { Listener } from './listener.js';
import { Peer, type Surroundings } from './peer.js';

/** How long a peer gets to close its side, where no message can be lost. */
const LINGER_MS = 1000;

/** A pair with this rank itself, whose frames come straight back. */
function loopback(rank: number, listener: PairListener): Pair {
  const pair = new Pair(rank, rank, listener);
  const write = (bytes: Uint8Array, written: () => void) =>
    setImmediate(() => {
      pair.read(bytes);
      written();
    });
  pair.attach({ tryWrite: () => 0, write, end() {} });
  return pair;
}

/** One group's connections on one network interface. */
export class Mesh {
  /** By rank. This rank has none. */
  readonly peers: readonly (Peer | undefined)[];
  readonly pairs: readonly Pair[];
  /** Resolves once this rank's record is in the store. */
  readonly published: Promise<void>;
  readonly #closing = new AbortController();
  readonly #listener: Listener;

  /** Starts to connect. Transfers can be posted at once. */
  constructor(
    private readonly around: Omit<Surroundings, 'signal'>,
    address: Endpoint,
    listener: PairListener,
  ) {
    const { rank, ranks } = around;
    const { signal } = this.#closing;
    setMaxListeners(0, signal);
    this.pairs = ranks.map((_, peer) =>
      peer === rank ? loopback(rank, listener) : new Pair(rank, peer, listener),
    );
    this.peers = this.pairs.map((pair) =>
      pair.peer === rank ? undefined : new Peer(pair, { ...around, signal }),
    );
    this.#listener = new Listener(
      ranks.length,
      (peer, connection) => this.peers[peer]?.attach(connection) ?? false,
    );
    this.published = this.#publish(address);
    this.published.catch((error) => {
      for (const peer of this.peers) peer?.fail(error);
    });
  }

  /** The pair with a rank, for a transfer. */
  use(rank: number): Pair {
    this.peers[rank]?.need();
    return this.pairs[rank];
  }

  /**
   * Peers see this rank die, however it closes.
   *
   * @param how - A fault, which drops what has not been sent, or how long a peer may take to read what has.
   */
  async close(how: Fault | number): Promise<void> {
    if (!this.#closing.signal.aborted) this.around.records.retire();
    this.#closing.abort();
    for (const pair of this.pairs) {
      if (typeof how === 'number') pair.close();
      else pair.lose(how);
    }
    const patience = typeof how === 'number' ? Math.max(how, LINGER_MS) : LINGER_MS;
    const lingering = this.peers.map((peer) => peer?.close(peer.pair.hasDelivered ? patience : LINGER_MS));
    await this.published.catch(() => {});
    this.#listener.close();
    await Promise.all(lingering);
  }

  /** Torch tries a refused dial only a few times, so the listener comes first. */
  async #publish(address: Endpoint): Promise<void> {
    const own = await this.#listener.listen(address);
    await this.around.records.publish(this.around.rank, own);
    for (const peer of this.peers) peer?.start(own);
  }
}
