// How ranks tell each other what came of a step that each took alone, so that a problem on one fails the call on all.
import { DistError, DistMismatchError } from '@allranks/core';
import { show, wrongType } from '../call/arguments.js';
import type { OperationOptions } from '../call/options.js';
import { listRanks, subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import type { Steps } from '../work/sequence.js';

/** The value is one that JSON can write. The error is a `DistError` with no subject, or stands for a wrong argument. */
export type Outcome<T> = { readonly value: T } | { readonly error: unknown };

interface Report<T> {
  readonly where: string;
  readonly value?: T;
  readonly problem?: { readonly code?: string; readonly message: string };
}

export function checkGroup(where: string, group: ProcessGroup): void {
  if (typeof group?.allGatherObject !== 'function') throw wrongType(where, 'group', 'a ProcessGroup', group);
}

export function attempt<T>(step: () => T): Outcome<T> {
  try {
    return { value: step() };
  } catch (error) {
    return { error };
  }
}

export function resultOf<T>(outcome: Outcome<T>): T {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

/** Groups the ranks that say the same, with the largest group first. Of equal ones, that with the lowest rank leads. */
export function partiesOf(statements: readonly unknown[]): number[][] {
  const parties = new Map<unknown, number[]>();
  for (const [rank, statement] of statements.entries()) {
    if (!parties.has(statement)) parties.set(statement, []);
    parties.get(statement)!.push(rank);
  }
  return [...parties.values()].sort((a, b) => b.length - a.length);
}

function reportOf<T>(where: string, outcome: Outcome<T>): Report<T> {
  if ('value' in outcome) return { where, value: outcome.value };
  const { error } = outcome;
  const message = String(Object(error).message ?? show(error)).replace(`${where}: `, '');
  return { where, problem: { code: error instanceof DistError ? error.code : undefined, message } };
}

/** Gives all ranks' values, or throws on all. The group stays usable. */
export function* exchange<T>(
  group: ProcessGroup,
  where: string,
  outcome: Outcome<T>,
  options: OperationOptions,
): Steps<T[]> {
  // As text, which every backend's format for objects leaves as it is.
  const gathering = group.allGatherObject(JSON.stringify(reportOf(where, outcome)), options);
  yield gathering;
  const reports = gathering.result().map((text): Report<T> => {
    const parsed = attempt(() => JSON.parse(text));
    if ('value' in parsed && parsed.value?.where === where) return parsed.value;
    return { where, problem: { message: 'it made another call' } };
  });
  const faulty = [...reports.keys()].filter((rank) => reports[rank].problem);
  if (faulty.length === 0) return reports.map(({ value }) => value as T);
  if ('error' in outcome && !(outcome.error instanceof DistError)) throw outcome.error;
  const { code, message } = reports[faulty[0]].problem!;
  const ranks = faulty.map((rank) => group.ranks[rank]);
  const which = ranks.length > 1 ? `${listRanks(ranks)}. On rank ${ranks[0]}` : listRanks(ranks);
  const text = `${subjectOf(group, where)} failed on ${which}: ${message.replace(/\.?$/, '.')}`;
  if (!code || code === 'ERR_DIST_MISMATCH') throw new DistMismatchError(text, { ranks });
  const cause = 'error' in outcome && (outcome.error as DistError).cause;
  throw new DistError(text, { code, ranks, ...(cause ? { cause } : {}) });
}
