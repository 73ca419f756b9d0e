import {
  DistBackendError,
  DistError,
  DistMismatchError,
  DistNetworkError,
  DistStoreError,
  DistTimeoutError,
} from '@allranks/core';
import { listRanks } from '../call/wording.js';

/** Why a group cannot form, in a form that passes through the store to the other ranks. */
export interface JoinFailure {
  /** The name of an error class. */
  readonly type: string;
  readonly code: string;
  readonly text: string;
  readonly ranks: readonly number[];
  /** The rank that met it as an error of its own. */
  readonly reporter?: number;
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
  const gaveUp = `rank ${rank} gave up (${message}).`;
  if (aborted) return { type: 'DistError', code: 'ERR_DIST_ABORTED', text: gaveUp, ranks: [rank] };
  const { name: type, code, ranks } = error instanceof DistError ? error : new DistBackendError(message);
  const text = `rank ${rank} reports: ${message}`;
  return { type, code, text, ranks: ranks.length > 0 ? ranks : [rank], reporter: rank };
}

export const joining = (rank: number, name: string): string => `Rank ${rank}: joining the group '${name}'`;

/** @param subject - From {@link joining}. */
export function errorOf(subject: string, { type, code, text, ranks }: JoinFailure): DistError {
  const Class = CLASSES.find((each) => each.prototype.name === type) ?? DistError;
  return new Class(`${subject} failed: ${text}`, { code, ranks });
}
