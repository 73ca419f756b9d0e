/*
 * The root sends each other rank one of p-1 parts, and those pass the parts around a ring of their own.
 * Empty messages of a dissemination run beside the first pass.
 *
 * Cost: at most (2p-3)α + 2nβ, and no rank sends more than n. Scratch: none.
 * After van de Geijn's broadcast, in Barnett et al., "Interprocessor Collective Communication Library", 1994.
 */

import { Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { confirmChain } from '../patterns/dissemination.js';
import { circulate } from '../patterns/ring.js';

export const scatterAllGather: Algorithm = {
  name: 'scatterAllGather',
  width: ({ size }) => Math.max(1, size - 1),
  write(builder, { team: group, root, size, inputs: [data] }) {
    const team = group.from(root);
    const partAt = (index: number) => builder.tiling.part(data, size - 1, index);
    if (team.index === 0) {
      for (const [index, peer] of team.others().entries()) builder.send(peer, [partAt(index)]);
    } else {
      const receivers = new Team(size - 1, team.index - 1, (index) => team.at(index + 1));
      builder.recv(root, [partAt(receivers.index)]);
      circulate(builder, receivers, partAt);
    }
    confirmChain(builder, team);
  },
};
