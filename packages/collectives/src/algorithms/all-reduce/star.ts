/*
 * Every rank sends its data to rank 0, which combines it in rank order and sends the result back. It needs
 * the fewest messages and wakes each rank once, which is what counts where ranks share cores.
 *
 * Cost: (p-1)(2α + 2nβ + nγ) on rank 0. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { visitStar } from '../patterns/star.js';
import { overArrays } from './arrays.js';

export const star: Algorithm = {
  name: 'star',
  write: overArrays((builder, team, data) => {
    if (team.index > 0) {
      visitStar(builder, team.at(0), [data], [data]);
      return;
    }
    for (const peer of team.others()) builder.recvReduce(peer, [data]);
    builder.finish(data);
    for (const peer of team.others()) builder.send(peer, [data]);
  }),
};
