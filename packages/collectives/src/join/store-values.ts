import { DistError, DistStoreError, DistTimeoutError, type Store } from '@allranks/core';
import { listRanks } from '../call/wording.js';
import { briefly } from './deadline.js';

const MOST_NAMED = 16;
/** How long to wait for a key that was there a moment ago. */
const DELETED_MS = 20;

export function isStoreLost(error: unknown): boolean {
  return error instanceof DistError && error.code === 'ERR_DIST_STORE_LOST';
}

export function isStoreUnreachable(error: unknown): error is DistError {
  return error instanceof DistError && error.code === 'ERR_DIST_STORE_UNREACHABLE';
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

/**
 * Reads JSON that may be missing, or be deleted at any moment.
 *
 * @param isLikely - Saves a request if the key is there, and costs a short wait if not.
 */
export async function peek<T>(store: Store, key: string, isLikely = false): Promise<T | undefined> {
  // A store may need longer than that for any answer.
  for (let tries = 0; (isLikely && tries === 0) || (await store.check([key])); tries++) {
    try {
      return parse<T>(await store.get(key, { timeout: DELETED_MS * 2 ** tries }));
    } catch (error) {
      if (!(error instanceof DistTimeoutError)) throw error;
    }
  }
  return undefined;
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

/** Names the first ranks whose key is not there. It searches by halves, since all ranks of a large job may ask. */
export async function nameMissing(store: Store, ranks: readonly number[], key: (rank: number) => string) {
  const missing: number[] = [];
  const search = async (part: readonly number[]): Promise<true> => {
    if (missing.length > MOST_NAMED || (await store.check(part.map(key)))) return true;
    if (part.length === 1) missing.push(part[0]);
    else for (const half of [part.slice(0, part.length / 2), part.slice(part.length / 2)]) await search(half);
    return true;
  };
  if (!(await briefly(search(ranks))) && missing.length === 0) return 'the other ranks';
  if (missing.length === 0) return undefined;
  return listRanks(missing.slice(0, MOST_NAMED)) + (missing.length > MOST_NAMED ? ' and more' : '');
}
