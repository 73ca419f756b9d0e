/*
 * The ranks form a line that ends at the root. Each adds its contribution to a chunk and passes it on, while
 * the next chunk follows. Empty messages of a dissemination run beside the first chunk.
 *
 * Cost: (p - 2 + n/c)(α + cβ + cγ) for chunks of c. Scratch: one chunk on inner ranks.
 */
import type { Builder, Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { confirmChain } from '../patterns/dissemination.js';
import { PartialResult } from './partial-result.js';

/** Passes a growing result from position 0 along the circle to the last position. */
export function reduceAlong(builder: Builder, team: Team, partial: PartialResult): void {
  if (team.index > 0) {
    const { recv, combineWith } = partial.grow();
    builder.recvReduce(team.peer(-1), recv, combineWith);
  }
  if (team.index < team.size - 1) builder.send(team.peer(1), [partial.value]);
}

export const chain: Algorithm = {
  name: 'chain',
  write(builder, task) {
    const team = task.team.from(task.root + 1);
    const partial = new PartialResult(builder, task);
    reduceAlong(builder, team, partial);
    if (task.rank === task.root) builder.finish(partial.value);
    confirmChain(builder, team);
  },
};
