/*
 * The data descends a binomial tree, on the rounds of a dissemination: the ranks that have it double in each.
 *
 * Cost: ⌈log p⌉(α + nβ). Scratch: none.
 */
import type { Builder, Span, Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';
import { hasChildAt, hasParentAt } from '../patterns/tree.js';

/** Broadcasts from position 0. Returns the steps after which this rank has heard from all. */
export function broadcastInRounds(builder: Builder, team: Team, data: Span, heard: number[] = []): number[] {
  const rounds = new Dissemination(builder, team, heard);
  for (const distance of team.distances().reverse()) {
    rounds.round(distance, {
      send: hasChildAt(team, distance) ? [data] : [],
      recv: hasParentAt(team, distance) ? [data] : [],
    });
  }
  return rounds.heard;
}

export const binomial: Algorithm = {
  name: 'binomial',
  write(builder, { team, root, inputs: [data] }) {
    broadcastInRounds(builder, team.from(root), data);
  },
};
