/*
 * Blocks climb a binomial tree, on the rounds of a dissemination. Each rank sends its whole subtree's at once.
 *
 * Cost: ⌈log p⌉α + (p-1)bβ. Scratch: the subtree's blocks, at most 4 chunks, and a few chunks for packing.
 */
import { type Algorithm, hasEvenBlocks, widthForAllBlocks } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';
import { subtreeBlocks } from '../patterns/subtree-blocks.js';

export const tree: Algorithm = {
  name: 'tree',
  packs: true,
  applies: hasEvenBlocks,
  width: widthForAllBlocks,
  write(builder, { team: group, rank, root, inputs: [own], outputs }) {
    const team = group.from(root);
    const crossing = subtreeBlocks(builder, team, own, outputs);
    const rounds = new Dissemination(builder, team);
    for (const distance of team.distances()) {
      const { child, parent } = crossing(distance);
      rounds.round(-distance, { send: parent, recv: child });
    }
    if (rank === root) builder.copy(outputs[root], own);
  },
};
