/*
 * Each host reduces its ranks' data to a leader along a binomial tree, the leaders reduce among themselves,
 * and each hands the result down its tree. So a host's link carries one rank's traffic, however many it has.
 *
 * `hierarchical` runs halving and doubling between the hosts, and cuts the data into up to 4 lanes, each with
 * other leaders, to share out their work. `hierarchicalDoubling` runs recursive doubling, in one lane.
 *
 * Cost: for m ranks a host, ⌈log m⌉(2α + 2nβ + nγ) inside it, and that algorithm's over the hosts.
 * Scratch: as that algorithm.
 */
import type { Builder } from '../../schedule/builder.js';
import type { Request } from '../../schedule/request.js';
import type { Span } from '../../schedule/span.js';
import { Team } from '../../schedule/team.js';
import type { Algorithm, Task } from '../algorithm.js';
import { hostsOf } from '../patterns/hosts.js';
import { broadcastDown, reduceUp } from '../patterns/tree.js';
import { overArrays, type SpanReducer } from './arrays.js';
import { halvingWidth, reduceByHalving } from './halving-doubling.js';
import { reduceByDoubling } from './recursive-doubling.js';

function mostLanes({ topology }: Request): number {
  return Math.min(4, hostsOf(topology).fewest);
}

/** The leaders of lane k are the k-th rank of every host. */
function reduceLane(builder: Builder, task: Task, lane: number, data: Span, across: SpanReducer): void {
  const { members, indexOf } = hostsOf(task.topology);
  const host = indexOf[task.rank];
  const local = Team.of(members[host], task.rank).from(lane);
  const leaders = new Team(members.length, host, (index) => members[index][lane]);
  reduceUp(builder, local, [data]);
  if (local.index === 0) across(builder, leaders, data, task);
  broadcastDown(builder, local, [data]);
}

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  width: (request) => mostLanes(request) * halvingWidth(hostsOf(request.topology).members.length),
  write: overArrays((builder, _team, data, task) => {
    const lanes = Math.min(mostLanes(task), Math.ceil(data.count / builder.tiling.chunk));
    for (let lane = 0; lane < lanes; lane++) {
      reduceLane(builder, task, lane, builder.tiling.part(data, lanes, lane), reduceByHalving);
    }
  }),
};

export const hierarchicalDoubling: Algorithm = {
  name: 'hierarchicalDoubling',
  write: overArrays((builder, _team, data, task) => reduceLane(builder, task, 0, data, reduceByDoubling)),
};
