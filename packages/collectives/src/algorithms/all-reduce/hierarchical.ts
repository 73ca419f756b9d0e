/*
 * Each host reduces its ranks' data to a leader along a binomial tree, the leaders reduce among themselves,
 * and each hands the result down its tree. So a host's link carries one rank's traffic, however many it has.
 *
 * `hierarchical` runs halving and doubling between the hosts, and cuts the data into up to 4 shares, each with
 * other leaders, to divide their work. `hierarchicalDoubling` runs recursive doubling, on all of it.
 *
 * Cost: for m ranks a host, ⌈log m⌉(2α + 2nβ + nγ) inside it, and that algorithm's over the hosts.
 * Scratch: as that algorithm.
 */
import { type Builder, type Request, type Span, Team } from '../../schedule/index.js';
import type { Algorithm, Task } from '../algorithm.js';
import { hostsOf } from '../patterns/hosts.js';
import { broadcastDown, reduceUp } from '../patterns/tree.js';
import { overArrays, type SpanReducer } from './arrays.js';
import { halvingWidth, reduceByHalving } from './halving-doubling.js';
import { reduceByDoubling } from './recursive-doubling.js';

function mostShares({ topology }: Request): number {
  return Math.min(4, hostsOf(topology).fewest);
}

/** The leaders of share k are the k-th rank of every host. */
function reduceShare(builder: Builder, task: Task, share: number, data: Span, across: SpanReducer): void {
  const { members, indexOf } = hostsOf(task.topology);
  const host = indexOf[task.rank];
  const local = Team.of(members[host], task.rank).from(share);
  const leaders = new Team(members.length, host, (index) => members[index][share]);
  reduceUp(builder, local, [data]);
  if (local.index === 0) across(builder, leaders, data, task);
  broadcastDown(builder, local, [data]);
}

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  width: (request) => mostShares(request) * halvingWidth(hostsOf(request.topology).members.length),
  write: overArrays((builder, _team, data, task) => {
    const shares = Math.min(mostShares(task), Math.ceil(data.count / builder.tiling.chunk));
    for (let share = 0; share < shares; share++) {
      reduceShare(builder, task, share, builder.tiling.part(data, shares, share), reduceByHalving);
    }
  }),
};

export const hierarchicalDoubling: Algorithm = {
  name: 'hierarchicalDoubling',
  write: overArrays((builder, _team, data, task) => reduceShare(builder, task, 0, data, reduceByDoubling)),
};
