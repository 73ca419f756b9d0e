/*
 * Every rank sends its data to the root, which combines it in a fixed order and answers with empty messages.
 *
 * Cost: (p-1)(2α + nβ + nγ) on the root. Scratch: none, or one chunk to premultiply.
 */
import type { Algorithm } from '../algorithm.js';
import { serveStar, visitStar } from '../patterns/star.js';
import { PartialResult } from './partial-result.js';

export const direct: Algorithm = {
  name: 'direct',
  write(builder, task) {
    const { value } = new PartialResult(builder, task);
    if (task.rank !== task.root) {
      visitStar(builder, task.root, [value], []);
      return;
    }
    serveStar(builder, task.team, { receive: (peer) => builder.recvReduce(peer, [value]) });
    builder.finish(value);
  },
};
