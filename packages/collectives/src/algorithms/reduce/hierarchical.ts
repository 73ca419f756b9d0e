/*
 * The ranks of each host form a line that ends at its leader, and the leaders one that ends at the root. So one
 * sum leaves each host, and at most one enters it. Empty messages of a dissemination run beside the first chunk.
 *
 * Cost: for h hosts of m ranks, that of `chain` on m + h - 1 ranks, but a leader combines twice.
 * Scratch: one chunk on inner ranks.
 */
import type { Algorithm } from '../algorithm.js';
import { confirmChain } from '../patterns/dissemination.js';
import { teamsAround } from '../patterns/hosts.js';
import { reduceAlong } from './chain.js';
import { PartialResult } from './partial-result.js';

export const hierarchical: Algorithm = {
  name: 'hierarchical',
  write(builder, task) {
    const { local, leaders } = teamsAround(task);
    const partial = new PartialResult(builder, task);
    reduceAlong(builder, local.from(1), partial);
    if (local.index === 0) reduceAlong(builder, leaders.from(1), partial);
    if (task.rank === task.root) builder.finish(partial.value);
    confirmChain(builder, task.team.from(task.root + 1));
  },
};
