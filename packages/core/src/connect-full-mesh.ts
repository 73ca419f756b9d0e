import type { Store } from './store.js';
import type { ConnectOptions, Context } from './transport.js';

/**
 * Makes and connects the pairs with all other ranks, at the same time. Every rank calls it, and each makes
 * the same two store calls whatever the size. Give each context keys of its own, as a `PrefixStore` does.
 *
 * @example
 * ```ts
 * const device = await createDevice('tcp');
 * const context = device.createContext(0, 1);
 * await connectFullMesh(context, new HashStore());
 * ```
 */
export async function connectFullMesh(
  context: Context,
  store: Store,
  options: ConnectOptions = {},
): Promise<void> {
  const peers = [...Array(context.size).keys()].filter((rank) => rank !== context.rank);
  if (peers.length === 0) return;
  const pairs = peers.map((peer) => context.getPair(peer) ?? context.createPair(peer));
  const key = (owner: number, reader: number) =>
    context.address ? `address/${owner}` : `address/${owner}/${reader}`;

  if (context.address) await store.set(key(context.rank, 0), context.address().bytes());
  else {
    const addresses = pairs.map((pair) => pair.address().bytes());
    await store.multiSet(
      peers.map((peer) => key(context.rank, peer)),
      addresses,
    );
  }
  const { timeout, signal } = options;
  const addresses = await store.multiGet(
    peers.map((peer) => key(peer, context.rank)),
    { timeout, signal },
  );
  await Promise.all(pairs.map((pair, index) => pair.connect(addresses[index], options)));
}
