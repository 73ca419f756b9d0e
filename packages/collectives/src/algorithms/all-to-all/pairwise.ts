/*
 * Every rank sends each block straight to its destination. Rank r starts with r+1, so that the ranks do not
 * all turn to the same one.
 *
 * Cost: (p-1)(α + bβ). Scratch: none, or two blocks in place.
 */
import { type Builder, type Span, samePlace, type Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';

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

/**
 * A block is set aside before its place is received into. A slot for that is free only once the peer has
 * received, so both ranks of a pair must come to each other in the same round.
 */
function swapWithAll(builder: Builder, team: Team, blocks: readonly Span[]): void {
  const place = builder.scratch.pool(2);
  for (let round = 0; round < team.size; round++) {
    const partner = (round + team.size - team.index) % team.size;
    if (partner === team.index) continue;
    const peer = team.at(partner);
    builder.send(peer, [builder.setAside(blocks[partner], place)]);
    builder.recv(peer, [blocks[partner]]);
  }
}

export const pairwise: Algorithm = {
  name: 'pairwise',
  write(builder, { team, inputs, outputs }) {
    if (samePlace(inputs[0], outputs[0])) swapWithAll(builder, team, outputs);
    else exchangeWithAll(builder, team, (to) => inputs[to], outputs);
  },
};
