import { DistError, DistStoreError, type Store } from '@allranks/core';

export function isStoreLost(error: unknown): boolean {
  return error instanceof DistError && error.code === 'ERR_DIST_STORE_LOST';
}

/** Reads what a rank wrote into the store as JSON. */
export function parse<T>(bytes: Uint8Array): T {
  try {
    const value = JSON.parse(Buffer.from(bytes).toString());
    if (typeof value === 'object' && value !== null) return value;
  } catch {}
  throw new DistStoreError('Something other than allranks has written keys under allranks/ in the store.', {
    code: 'ERR_DIST_STORE_FORMAT',
  });
}

/** Writes JSON unless the key has a value, and gives the value that it has afterwards. */
export async function offer<T>(store: Store, key: string, value: T): Promise<T> {
  return parse<T>(await store.compareSet(key, '', JSON.stringify(value)));
}

/** The ranks whose key is not there. It costs a request for each, so it is only for failures. */
export async function ranksWithout(store: Store, ranks: readonly number[], key: (rank: number) => string) {
  const present = await Promise.all(ranks.map((rank) => store.check([key(rank)])));
  return ranks.filter((_, index) => !present[index]);
}
