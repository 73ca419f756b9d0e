import { DistError, type Failure, failureToError, type RankReport } from '@allranks/core';
import { BREAKPOINT, NEW_GROUP } from '../call/kinds.js';
import { describeCall, unpack } from '../call/signature.js';
import type { Group } from './group.js';

/** The most different things that one message says about absent ranks. */
const MOST_CLAUSES = 6;

/** Such as `rank 3` or `ranks 1, 4-9`. */
export function listRanks(ranks: readonly number[]): string {
  const runs: number[][] = [];
  for (const rank of ranks.toSorted((a, b) => a - b)) {
    if (runs.at(-1)?.at(-1) === rank - 1) runs.at(-1)!.push(rank);
    else runs.push([rank]);
  }
  const parts = runs.map((run) => (run.length > 3 ? `${run[0]}-${run.at(-1)}` : run.join(', ')));
  return `${ranks.length === 1 ? 'rank' : 'ranks'} ${parts.join(', ')}`;
}

/** Every rank in a message is a global one, unless it is said to be the group's. */
export function subjectOf({ name, rank, ranks }: Group, what: string): string {
  const place = ranks[rank] === rank ? '' : ` (where it is rank ${rank})`;
  return `Rank ${ranks[rank]}: ${what} in group '${name}'${place}`;
}

export function closedError(group: Group, what: string): DistError {
  return new DistError(`${subjectOf(group, what)} failed: the group was closed on this rank.`, {
    code: 'ERR_DIST_CLOSED',
  });
}

function bothCalls(reports: readonly RankReport[]): string[] {
  const calls = reports.flatMap(({ rank, signature }) => (signature ? [{ rank, signature }] : []));
  if (calls.length < 2)
    return calls.map(({ rank, signature }) => `rank ${rank} called ${describeCall(signature)}`);
  const alike = (full: boolean) =>
    new Set(calls.map((call) => describeCall(call.signature, full))).size === 1;
  // An algorithm that differs only because the lengths do would be a false lead.
  const withAlgorithm = alike(false) && !alike(true);
  const clauses = calls.map(
    ({ rank, signature }) => `rank ${rank} called ${describeCall(signature, withAlgorithm)}`,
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
  const call = `${describeCall(signature)}, collective ${entered - 1}`;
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

/** Words a failure. Contexts are numbered as the world is, so the ranks in it are global already. */
export function explain(group: Group, what: string, failure: Failure): DistError {
  const { kind, sequence, ranks, detail } = failure;
  const clauses = [detail];
  if (sequence !== undefined && (kind === 'mismatch' || kind === 'timeout')) {
    clauses[0] = `in the group's collective ${sequence}${detail && `, ${detail}`}`;
    clauses.push(...(kind === 'mismatch' ? bothCalls(ranks) : lastDeeds(ranks, sequence)));
  }
  return failureToError({ ...failure, detail: clauses.join('; ') }, subjectOf(group, what));
}
