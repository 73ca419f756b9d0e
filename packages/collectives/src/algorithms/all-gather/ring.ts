/*
 * Every block goes once around the ring, a chunk at a time.
 *
 * Cost: (p-1)(α + bβ). Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { circulate } from '../patterns/ring.js';

export const ring: Algorithm = {
  name: 'ring',
  write(builder, { team, rank, inputs: [own], outputs }) {
    circulate(builder, team, (index) => outputs[index], own);
    builder.copy(outputs[rank], own);
  },
};
