/*
 * The lowest rank of each host collects its host's blocks, these leaders run Bruck's algorithm on whole
 * hosts, and each hands all blocks down a binomial tree. So every block enters a host once.
 *
 * Cost: for h hosts of m ranks, ⌈log h⌉α + (p-m)bβ between hosts, and (m-1)(α + bβ) + ⌈log m⌉(α + pbβ)
 * inside one. Scratch: a few chunks, to pack small blocks that do not lie back to back.
 */

import { Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';
import { hostsOf } from '../patterns/hosts.js';
import { broadcastDown } from '../patterns/tree.js';
import { bruckRound } from './bruck.js';

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  packs: true,
  write(builder, { topology, rank, inputs, outputs }) {
    const { members, indexOf } = hostsOf(topology);
    const local = Team.of(members[indexOf[rank]], rank);
    if (local.index > 0) {
      builder.send(local.at(0), inputs);
      broadcastDown(builder, local, outputs);
      return;
    }
    const heard = local.others().map((peer) => builder.recv(peer, [outputs[peer]]));
    builder.copy(outputs[rank], inputs[0]);

    const leaders = new Team(members.length, indexOf[rank], (index) => members[index][0]);
    const blocksByHost = members.map((ranks) => ranks.map((member) => outputs[member]));
    const rounds = new Dissemination(builder, leaders, builder.join(heard));
    for (const distance of leaders.distances()) {
      const { send, recv } = bruckRound(leaders, distance, blocksByHost);
      rounds.round(-distance, { send: send.flat(), recv: recv.flat() });
    }
    broadcastDown(builder, local, outputs, rounds.heard);
  },
};
