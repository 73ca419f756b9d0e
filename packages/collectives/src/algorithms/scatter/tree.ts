/*
 * Blocks descend a binomial tree, on the rounds of a dissemination. Each rank gets its whole subtree's at once.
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
  write(builder, task) {
    const [own] = task.outputs;
    const team = task.team.from(task.root);
    const crossing = subtreeBlocks(builder, team, own, task.inputs);
    const rounds = new Dissemination(builder, team);
    for (const distance of team.distances().reverse()) {
      const { child, parent } = crossing(distance);
      rounds.round(distance, { send: child, recv: parent });
    }
    if (team.index === 0) builder.copy(own, task.inputs[task.root]);
  },
};
