/*
 * Every rank sends the root an empty message, and the root sends each the data.
 *
 * Cost: (p-1)(2α + nβ) on the root. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { serveStar, visitStar } from '../patterns/star.js';

export const direct: Algorithm = {
  name: 'direct',
  write(builder, { team, rank, root, inputs }) {
    if (rank === root) serveStar(builder, team, { reply: () => inputs });
    else visitStar(builder, root, [], inputs);
  },
};
