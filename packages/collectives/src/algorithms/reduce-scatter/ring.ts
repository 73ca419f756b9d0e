/*
 * Every block goes around the ring, collecting contributions, and ends at the rank that owns it.
 *
 * Cost: (p-1)(α + bβ + bγ). Scratch: up to 3 chunks, used in turn.
 */
import type { Algorithm } from '../algorithm.js';

export const ring: Algorithm = {
  name: 'ring',
  write(builder, { team, size, inputs, outputs: [result] }) {
    const nextSlot = builder.scratch.pool(3);
    let partial = builder.contribution(inputs[team.ahead(-1)], nextSlot);
    let heard: number[] = [];
    for (let step = 2; step <= size; step++) {
      builder.send(team.peer(1), [partial], heard);
      const block = inputs[team.ahead(-step)];
      const target = step === size ? result : nextSlot(block);
      heard = [builder.recvReduce(team.peer(-1), [target], [builder.contribution(block, () => target)])];
      partial = target;
    }
    builder.finish(result, partial);
  },
};
