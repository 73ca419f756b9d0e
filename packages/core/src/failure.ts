import type { Signature } from './schedule.js';

/**
 * Why an operation failed.
 *
 * | Kind | Meaning | `ranks` holds |
 * |---|---|---|
 * | `died` | a connection ended with no goodbye, or nobody listens at the rank's address | that rank |
 * | `silent` | a rank stopped answering heartbeats | that rank |
 * | `unreachable` | no connection could be made | that rank |
 * | `protocol` | a rank broke the wire protocol | that rank |
 * | `left` | a rank closed the group or its context while it was still needed | that rank |
 * | `expelled` | another rank has declared this one lost | the rank that did |
 * | `timeout` | the deadline passed | those that had not entered the collective, or the peers waited for |
 * | `mismatch` | two ranks made different calls, or disagree on a message's length | both |
 * | `aborted` | a rank aborted the group, or cancelled one of its collectives | that rank |
 * | `cancelled` | a send or receive was withdrawn, at either end | the rank that did |
 * | `closed` | this rank closed the group or the context | nothing |
 * | `access` | a put or get named a dead key or a range outside it | the key's owner |
 * | `resources` | a rank ran out of memory or descriptors | that rank |
 */
export type FailureKind =
  | 'died'
  | 'silent'
  | 'unreachable'
  | 'protocol'
  | 'left'
  | 'expelled'
  | 'timeout'
  | 'mismatch'
  | 'aborted'
  | 'cancelled'
  | 'closed'
  | 'access'
  | 'resources';

/** What is known of one rank that is named in a {@link Failure}. */
export interface RankReport {
  /** A rank of the context. */
  readonly rank: number;
  /** How many collectives it had called on the channel. Absent if it was not asked or gave no answer. */
  readonly entered?: number;
  /** How many of those had finished. */
  readonly finished?: number;
  /** In a timeout, its last call. In a mismatch, the call that differs. */
  readonly signature?: Signature;
}

/** A failure as an executor reports it: facts, from which the caller words an error. */
export interface Failure {
  /** What happened. */
  readonly kind: FailureKind;
  /** The rank of the context that found out. */
  readonly reporter: number;
  /** The collective concerned, counted from 0 on its channel, where there is one. */
  readonly sequence?: number;
  /** The ranks at fault. */
  readonly ranks: readonly RankReport[];
  /** A clause with the particulars, such as `connection reset by peer`, or the reason for an abort. */
  readonly detail: string;
}
