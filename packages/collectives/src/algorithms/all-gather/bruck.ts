/*
 * A rank holds its own block and those that follow it. In each round it sends them to the rank as many
 * places back, and so comes to hold twice as many. Blocks land where they belong: nothing is rotated.
 *
 * Cost: ⌈log p⌉α + (p-1)bβ. Scratch: a few chunks, to pack small blocks that do not lie back to back.
 * Bruck et al., "Efficient Algorithms for All-to-All Communications in Multiport Message-Passing Systems", 1997.
 */

import type { Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { Dissemination } from '../patterns/dissemination.js';

/** The round in which a rank that holds `distance` blocks gets the next ones. */
export function bruckRound<Block>(
  team: Team,
  distance: number,
  blocks: readonly Block[],
): { send: Block[]; recv: Block[] } {
  const send: Block[] = [];
  const recv: Block[] = [];
  for (let step = 0; step < Math.min(distance, team.size - distance); step++) {
    send.push(blocks[team.ahead(step)]);
    recv.push(blocks[team.ahead(distance + step)]);
  }
  return { send, recv };
}

export const bruck: Algorithm = {
  name: 'bruck',
  packs: true,
  write(builder, { team, rank, inputs, outputs }) {
    const rounds = new Dissemination(builder, team);
    if (team.size > 1) rounds.round(-1, { send: inputs, recv: [outputs[team.ahead(1)]] });
    builder.copy(outputs[rank], inputs[0]);
    for (const distance of team.distances().slice(1))
      rounds.round(-distance, bruckRound(team, distance, outputs));
  },
};
