/*
 * The ranks form a line that starts at the root. Each passes a chunk on while the next one arrives. Empty
 * messages of a dissemination run beside the first chunk.
 *
 * Cost: (p - 2 + n/c)(α + cβ) for chunks of c. Scratch: none.
 */
import type { Algorithm } from '../algorithm.js';
import { confirmChain } from '../patterns/dissemination.js';
import { forwardAlong } from '../patterns/ring.js';

export const chain: Algorithm = {
  name: 'chain',
  write(builder, { team, root, inputs: [data] }) {
    const line = team.from(root);
    forwardAlong(builder, line, data);
    confirmChain(builder, line);
  },
};
