import { type Request, Team, type Topology } from '../../schedule/index.js';

/** A group's ranks by host. Hosts are in the order of their lowest ranks. */
export interface Hosts {
  /** The ranks of each host, ascending. */
  readonly members: readonly (readonly number[])[];
  /** For each rank, its host's index in `members`. */
  readonly indexOf: readonly number[];
  /** For each host, the number of ranks on those before it. */
  readonly starts: readonly number[];
  /** The number of ranks on the host that has the fewest. */
  readonly fewest: number;
  /** The number of ranks on the host that has the most. */
  readonly most: number;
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
    const most = members.reduce((largest, ranks) => Math.max(largest, ranks.length), 0);
    const starts = [0];
    for (const ranks of members.slice(0, -1)) starts.push(starts.at(-1)! + ranks.length);
    result = { members, indexOf, starts, fewest, most };
    known.set(hosts, result);
  }
  return result;
}

/**
 * The ranks of this rank's host, starting with its leader, and the leaders, starting with the root. The root leads
 * its own host, and the lowest rank any other.
 */
export function teamsAround({ topology, rank, root }: Request): { local: Team; leaders: Team } {
  const { members, indexOf } = hostsOf(topology);
  const host = indexOf[rank];
  const leaderOf = (index: number) => (index === indexOf[root] ? root : members[index][0]);
  return {
    local: Team.of(members[host], rank).from(members[host].indexOf(leaderOf(host))),
    leaders: new Team(members.length, host, leaderOf).from(indexOf[root]),
  };
}
