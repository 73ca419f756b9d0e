// What the executors of a channel's members tell each other, as JSON in `notice` frames.
import type { Failure, FailureKind, RankReport } from '../../failure.js';
import type { Signature } from '../../schedule.js';
import { CHUNK_SIZE, ProtocolViolation } from '../protocol/frame.js';

export type Notice = { readonly channel: number } & (
  | { readonly type: 'fail'; readonly failure: Failure }
  | { readonly type: 'leave' }
  /** The sender waits for the receiver in this collective. */
  | { readonly type: 'probe'; readonly sequence: number; readonly signature: Signature }
  /** Asks for a `here`. */
  | { readonly type: 'where'; readonly sequence: number; readonly signature: Signature }
  | { readonly type: 'here'; readonly sequence: number; readonly report: RankReport }
);

const KINDS: Record<FailureKind, true> = {
  died: true,
  silent: true,
  unreachable: true,
  protocol: true,
  left: true,
  expelled: true,
  timeout: true,
  mismatch: true,
  aborted: true,
  cancelled: true,
  closed: true,
  access: true,
  resources: true,
};
const LONGEST_DETAIL = 2000;
const MOST_REPORTS = 256;

/** A failure too long for a frame is cut short. */
export function encodeNotice(notice: Notice): Uint8Array {
  const bytes = Buffer.from(JSON.stringify(notice));
  if (bytes.length <= CHUNK_SIZE || notice.type !== 'fail') return bytes;
  const { detail, ranks } = notice.failure;
  const failure = {
    ...notice.failure,
    detail: detail.slice(0, LONGEST_DETAIL),
    ranks: ranks.slice(0, MOST_REPORTS),
  };
  return Buffer.from(JSON.stringify({ ...notice, failure }));
}

type Fields = Record<string, unknown>;

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isSignature = (value: unknown) => Array.isArray(value) && value.length === 4 && value.every(isCount);
const optional = (value: unknown, is: (value: unknown) => boolean) => value === undefined || is(value);

function isReport(value: unknown, size: number): boolean {
  const { rank, entered, finished, signature }: Fields = Object(value);
  const counts = optional(entered, isCount) && optional(finished, isCount);
  return isCount(rank) && rank < size && counts && optional(signature, isSignature);
}

function isFailure(value: unknown, size: number): boolean {
  const { kind, reporter, sequence, ranks, detail }: Fields = Object(value);
  return (
    typeof kind === 'string' &&
    Object.hasOwn(KINDS, kind) &&
    isReport({ rank: reporter }, size) &&
    optional(sequence, isCount) &&
    typeof detail === 'string' &&
    Array.isArray(ranks) &&
    ranks.every((report) => isReport(report, size))
  );
}

function isNote(value: unknown, size: number): value is Notice {
  const { type, channel, failure, sequence, signature, report }: Fields = Object(value);
  if (!isCount(channel)) return false;
  if (type === 'fail') return isFailure(failure, size);
  if (type === 'probe' || type === 'where') return isCount(sequence) && isSignature(signature);
  if (type === 'here') return isCount(sequence) && isReport(report, size);
  return type === 'leave';
}

/** Copies the known fields only, so that a failure can be passed on whatever else came with it. */
function copyReport({ rank, entered, finished, signature }: RankReport): RankReport {
  return JSON.parse(JSON.stringify({ rank, entered, finished, signature }));
}

/** @param size - The number of ranks in the context. */
export function decodeNotice(payload: Uint8Array, size: number): Notice {
  let notice: unknown;
  try {
    notice = JSON.parse(Buffer.from(payload).toString());
  } catch {
    // Reported below, like JSON of the wrong shape.
  }
  if (!isNote(notice, size)) throw new ProtocolViolation('a notice is malformed');
  if (notice.type === 'here') return { ...notice, report: copyReport(notice.report) };
  if (notice.type !== 'fail') return notice;
  const { kind, reporter, sequence, ranks, detail } = notice.failure;
  const failure = { kind, reporter, detail, ranks: ranks.map(copyReport) };
  return {
    type: 'fail',
    channel: notice.channel,
    failure: sequence === undefined ? failure : { ...failure, sequence },
  };
}
