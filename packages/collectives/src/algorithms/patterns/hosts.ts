import type { Topology } from '../../schedule/index.js';

/** A group's ranks by host. Hosts are in the order of their lowest ranks. */
export interface Hosts {
  /** The ranks of each host, ascending. */
  readonly members: readonly (readonly number[])[];
  /** For each rank, its host's index in `members`. */
  readonly indexOf: readonly number[];
  /** The number of ranks on the host that has the fewest. */
  readonly fewest: number;
}

const known = new WeakMap<readonly number[], Hosts>();

/** Sorts a group's ranks by host, once for each group. */
export function hostsOf({ hosts }: Topology): Hosts {
  let result = known.get(hosts);
  if (!result) {
    const indices = new Map<number, number>();
    const members: number[][] = [];
    const indexOf = hosts.map((host, rank) => {
      if (!indices.has(host)) indices.set(host, members.push([]) - 1);
      const index = indices.get(host)!;
      members[index].push(rank);
      return index;
    });
    const fewest = members.reduce((least, ranks) => Math.min(least, ranks.length), hosts.length);
    result = { members, indexOf, fewest };
    known.set(hosts, result);
  }
  return result;
}
