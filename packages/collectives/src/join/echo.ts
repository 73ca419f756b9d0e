/**
 * A failure on one network interface reaches the others as an abort, its echo. The echo can overtake the
 * failure on its way to another rank, so the abort's reason holds the whole failure.
 */
import type { Failure, FailureKind, RankReport, Signature } from '@allranks/core';

/** What an executor passes on of a reason, at least. */
const LONGEST_REASON = 2000;

/** The kinds that mean the same on every rank: all but `expelled`, `closed` and those of one message. */
const KINDS = /died|silent|unreachable|protocol|left|timeout|mismatch|aborted|resources/.source;
/** `rank,entered,finished` and the words of a signature. What is not known is left empty. */
const REPORT = /\d+,\d*,\d*(?:(?:,\d+){4})?;/.source;
/** Kind, reporter, sequence, reports and detail. */
const ECHO = new RegExp(`^allranks-echo (${KINDS}) (\\d+) (\\d*) ((?:${REPORT})*) (.*)$`, 's');

function encode({ kind, reporter, sequence, ranks, detail }: Failure): string {
  const reports = ranks.map(
    ({ rank, entered, finished, signature = [] }) => `${[rank, entered, finished, ...signature].join()};`,
  );
  return `allranks-echo ${kind} ${reporter} ${sequence ?? ''} ${reports.join('')} ${detail}`;
}

/** The reason to abort with. A failure that does not fit loses its reports, and then all but its kind. */
export function echoOf(failure: Failure): string {
  const bare = { ...failure, sequence: undefined, ranks: failure.ranks.map(({ rank }) => ({ rank })) };
  const fits = (reason: string) => Buffer.byteLength(reason) <= LONGEST_REASON && ECHO.test(reason);
  return [failure, bare].map(encode).find(fits) ?? `${failure.kind} on another network interface`;
}

const numberIn = (text: string) => (text === '' ? undefined : Number(text));

function decodeReport(text: string): RankReport {
  const [rank, entered, finished, ...words] = text.split(',').map(numberIn);
  const signature = words.length > 0 ? (words as unknown as Signature) : undefined;
  return { rank: rank!, entered, finished, signature };
}

/** The failure that this one is the echo of, if it is an echo. */
export function sourceOf(failure: Failure): Failure | undefined {
  const match = failure.kind === 'aborted' && ECHO.exec(failure.detail);
  if (!match) return undefined;
  const [, kind, reporter, sequence, reports, detail] = match;
  const ranks = reports.split(';').slice(0, -1).map(decodeReport);
  return {
    kind: kind as FailureKind,
    reporter: Number(reporter),
    sequence: numberIn(sequence),
    ranks,
    detail,
  };
}
