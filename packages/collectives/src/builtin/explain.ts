import type { Failure, RankReport } from '@allranks/core';
import { BREAKPOINT, NEW_GROUP } from '../call/kinds.js';
import { listRanks } from '../call/wording.js';
import { describeSignature, unpack } from './signature.js';

/** The most different things that one message says about absent ranks. */
const MOST_CLAUSES = 6;

function bothCalls(reports: readonly RankReport[]): string[] {
  const calls = reports.flatMap(({ rank, signature }) => (signature ? [{ rank, signature }] : []));
  if (calls.length < 2)
    return calls.map(({ rank, signature }) => `rank ${rank} called ${describeSignature(signature)}`);
  const alike = (full: boolean) =>
    new Set(calls.map((call) => describeSignature(call.signature, full))).size === 1;
  // An algorithm that differs only because the lengths do would be a false lead.
  const withAlgorithm = alike(false) && !alike(true);
  const clauses = calls.map(
    ({ rank, signature }) => `rank ${rank} called ${describeSignature(signature, withAlgorithm)}`,
  );
  if (!alike(true) || new Set(calls.map(({ signature }) => signature.join())).size === 1) return clauses;
  const kind = unpack(calls[0].signature)?.kind;
  const difference =
    kind === NEW_GROUP || kind === BREAKPOINT
      ? 'they gave different ranks or options'
      : 'they cut the data into blocks of different lengths, or differ in ALLRANKS_CHUNK_BYTES';
  return [...clauses, difference];
}

function lastDeed({ entered, finished, signature }: RankReport, sequence: number): string {
  if (entered === undefined) return 'gave no answer';
  if (entered === 0 || !signature) return 'had called no collective in this group';
  const call = `${describeSignature(signature)}, collective ${entered - 1}`;
  if (entered > sequence) return `had made the call, and last called ${call}`;
  return finished === entered ? `last finished ${call}` : `had not finished ${call}`;
}

function lastDeeds(reports: readonly RankReport[], sequence: number): string[] {
  const ranksByDeed = new Map<string, number[]>();
  for (const report of reports) {
    const deed = lastDeed(report, sequence);
    if (!ranksByDeed.get(deed)?.push(report.rank)) ranksByDeed.set(deed, [report.rank]);
  }
  const clauses = [...ranksByDeed].map(([deed, ranks]) => `${listRanks(ranks)} ${deed}`);
  return clauses.length > MOST_CLAUSES ? [...clauses.slice(0, MOST_CLAUSES), 'and more'] : clauses;
}

/** Words the particulars of a failure: which collective it was, and what each rank had called. */
export function explain(failure: Failure): string {
  const { kind, sequence, ranks, detail } = failure;
  const clauses = [detail];
  if (sequence !== undefined && (kind === 'mismatch' || kind === 'timeout')) {
    clauses[0] = `in the group's collective ${sequence}${detail && `, ${detail}`}`;
    clauses.push(...(kind === 'mismatch' ? bothCalls(ranks) : lastDeeds(ranks, sequence)));
  }
  return clauses.join('; ');
}
