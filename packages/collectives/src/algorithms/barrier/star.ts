/*
 * Every rank sends rank 0 an empty message, and is answered once all have come. It needs the fewest messages,
 * which is what counts where ranks share cores.
 *
 * Cost: 2(p-1)α on rank 0. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { serveStar, visitStar } from '../patterns/star.js';

export const star: Algorithm = {
  name: 'star',
  write(builder, { team, rank }) {
    if (rank > 0) visitStar(builder, 0, [], []);
    else serveStar(builder, team);
  },
};
