import {
  DistBackendError,
  DistError,
  DistMismatchError,
  DistNetworkError,
  DistStoreError,
  DistTimeoutError,
  type Store,
} from '@allranks/core';
import { listRanks } from '../call/wording.js';

/** Why a group cannot form, in a form that passes through the store to the other ranks. */
export interface JoinFailure {
  /** The name of an error class. */
  readonly type: string;
  readonly code: string;
  readonly text: string;
  readonly ranks: readonly number[];
}

const CLASSES = [DistBackendError, DistMismatchError, DistNetworkError, DistStoreError, DistTimeoutError];

export const CONFLICT = 'ERR_DIST_JOIN_CONFLICT';

export function conflict(ranks: number[], text: string): JoinFailure {
  return { type: 'DistMismatchError', code: CONFLICT, text, ranks };
}

export function absence(ranks: number[], timeout: number, note = ''): JoinFailure {
  const text =
    `${listRanks(ranks)} did not join within ${timeout} ms${note}. ` +
    'Check that all ranks were started, with the same store and group name, or raise `timeout`.';
  return { type: 'DistTimeoutError', code: 'ERR_DIST_TIMEOUT', text, ranks };
}

export function death(rank: number, detail: string): JoinFailure {
  const text = `rank ${rank} died (${detail}). Its own output may say why.`;
  return { type: 'DistNetworkError', code: 'ERR_DIST_PEER_DIED', text, ranks: [rank] };
}

export const hostDeath = (): JoinFailure => death(0, 'the store that it hosted is gone');

export function silence(ranks: number[], heartbeatTimeout: number): JoinFailure {
  const text =
    `${listRanks(ranks)} came, and then published no address for ${heartbeatTimeout} ms. ` +
    'The process is dead, stopped or cut off. If it is only busy, raise `heartbeatTimeout`.';
  return { type: 'DistNetworkError', code: 'ERR_DIST_PEER_SILENT', text, ranks };
}

/** What the others are told of an error, or an abort, on this rank. */
export function failureOf(rank: number, error: unknown, aborted: boolean): JoinFailure {
  const message = error instanceof Error ? error.message : String(error);
  if (aborted) {
    return {
      type: 'DistError',
      code: 'ERR_DIST_ABORTED',
      text: `rank ${rank} gave up (${message}).`,
      ranks: [rank],
    };
  }
  const { name, code, ranks } = error instanceof DistError ? error : new DistBackendError(message);
  return {
    type: name,
    code,
    text: `rank ${rank} reports: ${message}`,
    ranks: ranks.length > 0 ? ranks : [rank],
  };
}

export const joining = (rank: number, name: string): string => `Rank ${rank}: joining the group '${name}'`;

/** @param subject - From {@link joining}. */
export function errorOf(subject: string, { type, code, text, ranks }: JoinFailure): DistError {
  const Class = CLASSES.find((each) => each.prototype.name === type) ?? DistError;
  return new Class(`${subject} failed: ${text}`, { code, ranks });
}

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
