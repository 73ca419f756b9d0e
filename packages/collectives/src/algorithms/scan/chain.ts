/*
 * Each rank adds its contribution to a chunk from the rank before it and passes that on, while the next chunk
 * follows. Empty messages of a dissemination run beside the first chunk.
 *
 * Cost: (p - 2 + n/c)(α + cβ + cγ) for chunks of c. Scratch: none, or up to 3 chunks when exclusive.
 */
import type { Algorithm } from '../algorithm.js';
import { confirmChain } from '../patterns/dissemination.js';
import { startPrefix } from './prefix.js';

export const chain: Algorithm = {
  name: 'chain',
  write(builder, task) {
    const { team, rank, size } = task;
    const prefix = startPrefix(builder, task);
    if (rank > 0) prefix.extend(rank - 1, false);
    if (rank < size - 1) builder.send(rank + 1, [prefix.total()]);
    confirmChain(builder, team);
    prefix.finish();
  },
};
