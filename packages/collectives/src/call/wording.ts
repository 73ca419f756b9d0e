import { type CollectiveCall, DistBackendError, DistError, type GroupIdentity } from '@allranks/core';
import type { Kind } from './kinds.js';

/** What a message needs to know of a group. */
export type Named = Pick<GroupIdentity, 'name' | 'rank' | 'ranks'>;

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
export function subjectOf({ name, rank, ranks }: Named, what: string): string {
  const place = ranks[rank] === rank ? '' : ` (where it is rank ${rank})`;
  return `Rank ${ranks[rank]}: ${what} in group '${name}'${place}`;
}

/** Such as `reduce(float32[1024], op sum, root 2)`. */
export function describeCall(
  kind: Kind,
  call: Pick<CollectiveCall, 'elementType' | 'op' | 'uneven' | 'count' | 'root'>,
  algorithm?: string,
): string {
  const parts = [
    !kind.opaque && `${call.elementType}${call.uneven ? ' in blocks of any length' : `[${call.count}]`}`,
    kind.reduces && !kind.opaque && `op ${call.op}`,
    kind.rooted && `root ${call.root}`,
    algorithm && `algorithm ${algorithm}`,
  ];
  return `${kind.name}(${parts.filter(Boolean).join(', ')})`;
}

export function closedError(group: Named, what: string): DistError {
  return new DistError(`${subjectOf(group, what)} failed: the group was closed on this rank.`, {
    code: 'ERR_DIST_CLOSED',
  });
}

/** @param lack - What the backend does not have, and perhaps what to do. */
export function unsupportedError(where: string, backend: { name: string }, lack: string): DistBackendError {
  return new DistBackendError(`${where}: the backend '${backend.name}' ${lack}.`, {
    code: 'ERR_DIST_UNSUPPORTED',
  });
}
