/*
 * `pairwise` in passes of one chunk, also for uneven blocks. A rank sends no further than two passes ahead of what
 * it has received, so all its connections advance together and the network's queues stay short. With whole blocks
 * some connections finish early, and the others then cannot fill the links.
 *
 * Cost: (p-1)(α + bβ) in each pass. Scratch: none, or two chunks in place.
 */
import type { Span } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { transpose } from './pairwise.js';

/**
 * Cuts a block so that two ends which disagree on its length disagree on that of a message, and neither waits for
 * one that never comes. A head of a chunk, or one element less, says that a body follows. The body's last message
 * is never a whole chunk, and so says that it is the last.
 */
function headAndBody({ array, offset, extent }: Span, chunk: number): Span[] {
  const count = Math.min(extent, extent % chunk === 0 ? chunk - 1 : chunk);
  const head = { array, offset, count, extent: count };
  if (count < chunk - 1) return [head];
  const rest = extent - count;
  return [head, { array, offset: offset + count, count: Math.min(rest, chunk), extent: rest }];
}

export const paced: Algorithm = {
  name: 'paced',
  cutsUneven: true,
  write(builder, task) {
    if (task.uneven) transpose(builder, task, (block) => headAndBody(block, builder.tiling.chunk));
    else transpose(builder, task);
  },
};
