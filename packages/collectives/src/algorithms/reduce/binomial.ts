/*
 * Partial results climb a binomial tree, on the rounds of a dissemination.
 *
 * Cost: ⌈log p⌉(α + nβ + nγ). Scratch: one chunk on inner ranks.
 */
import type { Algorithm } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';
import { hasChildAt, hasParentAt } from '../patterns/tree.js';
import { PartialResult } from './partial-result.js';

export const binomial: Algorithm = {
  name: 'binomial',
  write(builder, task) {
    const team = task.team.from(task.root);
    const partial = new PartialResult(builder, task);
    const rounds = new Dissemination(builder, team);
    for (const distance of team.distances()) {
      if (hasChildAt(team, distance)) rounds.round(-distance, partial.grow());
      else rounds.round(-distance, { send: hasParentAt(team, distance) ? [partial.value] : [] });
    }
    if (team.index === 0) builder.finish(partial.value);
  },
};
