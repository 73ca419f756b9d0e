/*
 * Every rank sends its block to the root, which answers with empty messages once it has them all.
 *
 * Cost: (p-1)(2α + bβ) on the root. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { serveStar, visitStar } from '../patterns/star.js';

export const direct: Algorithm = {
  name: 'direct',
  write(builder, { team, rank, root, inputs, outputs }) {
    if (rank !== root) {
      visitStar(builder, root, inputs, []);
      return;
    }
    serveStar(builder, team, { receive: (peer) => builder.recv(peer, [outputs[peer]]) });
    builder.copy(outputs[root], inputs[0]);
  },
};
