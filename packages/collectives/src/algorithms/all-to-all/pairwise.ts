/*
 * Every rank sends each block straight to its destination. Rank r starts with r+1, so that the ranks do not
 * all turn to the same one.
 *
 * Cost: (p-1)(α + bβ). Scratch: none.
 */
import type { Builder } from '../../schedule/builder.js';
import type { Span } from '../../schedule/span.js';
import type { Algorithm } from '../algorithm.js';
import type { Team } from '../patterns/team.js';

/** Sends each position its block, and receives each position's into `outputs`. */
export function exchangeWithAll(
  builder: Builder,
  team: Team,
  blockFor: (index: number) => Span,
  outputs: readonly Span[],
): void {
  for (let step = 1; step < team.size; step++) {
    builder.send(team.peer(step), [blockFor(team.ahead(step))]);
    builder.recv(team.peer(-step), [outputs[team.ahead(-step)]]);
  }
  builder.copy(outputs[team.index], blockFor(team.index));
}

export const pairwise: Algorithm = {
  name: 'pairwise',
  write: (builder, { team, inputs, outputs }) => exchangeWithAll(builder, team, (to) => inputs[to], outputs),
};
