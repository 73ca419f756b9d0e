/*
 * Every rank sends each block straight to its owner, which combines them in a fixed order.
 *
 * Cost: (p-1)(α + bβ + bγ). Scratch: none, or up to 3 chunks to premultiply.
 */
import type { Algorithm } from '../algorithm.js';

export const direct: Algorithm = {
  name: 'direct',
  write(builder, { team, rank, size, inputs, outputs: [result] }) {
    const nextSlot = builder.scratch.pool(3);
    let partial = builder.contribution(inputs[rank], () => result);
    for (let step = 1; step < size; step++) {
      builder.send(team.peer(step), [builder.contribution(inputs[team.ahead(step)], nextSlot)]);
      builder.recvReduce(team.peer(-step), [result], [partial]);
      partial = result;
    }
    builder.finish(result, partial);
  },
};
