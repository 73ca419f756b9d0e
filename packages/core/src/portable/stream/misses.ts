import { ProtocolViolation } from '../protocol/frame.js';
import { Stranger } from './handshake.js';

/** A listener of allranks answers, and does not have the context. */
export class UnknownContext extends Error {}

const hasCode = (error: unknown, ...codes: string[]) => codes.includes(Object(error).code);

export const isRefusal = (error: unknown) =>
  error instanceof UnknownContext || hasCode(error, 'ECONNREFUSED', 'ENOENT');

export const isExhaustion = (error: unknown) => hasCode(error, 'EMFILE', 'ENFILE');

/** Whether a failed dial would go no better at another of the peer's locations. */
export const isFinal = (error: unknown) =>
  isExhaustion(error) || (error instanceof ProtocolViolation && !(error instanceof Stranger));

const leadsElsewhere = (error: unknown) =>
  error instanceof Stranger || hasCode(error, 'ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL', 'EAFNOSUPPORT');

/** Which of the failures at all of a peer's locations speaks for them. It has refused only if none leaves hope. */
export function mostTelling(misses: readonly unknown[]): unknown {
  return (
    misses.find((miss) => !isRefusal(miss) && !leadsElsewhere(miss)) ??
    misses.find(isRefusal) ??
    misses.find((miss) => !(miss instanceof Stranger)) ??
    misses[0]
  );
}
