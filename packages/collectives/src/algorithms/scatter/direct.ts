/*
 * Every rank sends the root an empty message, and the root sends each its block.
 *
 * Cost: (p-1)(2α + bβ) on the root. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { serveStar, visitStar } from '../patterns/star.js';

export const direct: Algorithm = {
  name: 'direct',
  write(builder, { team, rank, root, inputs, outputs }) {
    if (rank === root) {
      serveStar(builder, team, { reply: (peer) => [inputs[peer]] });
      builder.copy(outputs[0], inputs[root]);
    } else {
      visitStar(builder, root, [], outputs);
    }
  },
};
