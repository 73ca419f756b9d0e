import type { Builder, Span, Team } from '../../schedule/index.js';
import { hasChildAt, hasParentAt, subtreeSize } from './tree.js';

/** The blocks that cross this rank's edges of the tree at one distance. */
export interface Crossing {
  /** Those of its child's subtree, if it has a child that far on. */
  readonly child: readonly Span[];
  /** Those of its own subtree, if its parent is that far back. */
  readonly parent: readonly Span[];
}

/**
 * Finds room for the blocks that pass through this rank in a gather or scatter along a binomial tree.
 *
 * @param own - This rank's block.
 * @param all - On the root, every rank's block. Other ranks use scratch memory.
 */
export function subtreeBlocks(
  builder: Builder,
  team: Team,
  own: Span,
  all: readonly Span[],
): (distance: number) => Crossing {
  const blocks = [own];
  for (let step = 1; step < subtreeSize(team, team.index); step++) {
    blocks.push(team.index === 0 ? all[team.at(step)] : builder.scratch.take(own));
  }
  return (distance) => ({
    child: hasChildAt(team, distance) ? blocks.slice(distance, 2 * distance) : [],
    parent: hasParentAt(team, distance) ? blocks : [],
  });
}
