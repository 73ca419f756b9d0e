/*
 * Every rank sends each block straight to its destination. Rank r starts with r+1, so that the ranks do not
 * all turn to the same one.
 *
 * Cost: (p-1)(α + bβ). Scratch: none, or two blocks in place.
 */
import { type Builder, type Span, samePlace, type Team } from '../../schedule/index.js';
import type { Algorithm, Task } from '../algorithm.js';

/** The transfers that carry a block. */
type Cut = (block: Span) => Span[];

const whole: Cut = (block) => [block];

/** Sends each position its block, and receives each position's into `outputs`. */
export function exchangeWithAll(
  builder: Builder,
  team: Team,
  blockFor: (index: number) => Span,
  outputs: readonly Span[],
  cut = whole,
): void {
  for (let step = 1; step < team.size; step++) {
    for (const part of cut(blockFor(team.ahead(step)))) builder.send(team.peer(step), [part]);
    for (const part of cut(outputs[team.ahead(-step)])) builder.recv(team.peer(-step), [part]);
  }
  builder.copy(outputs[team.index], blockFor(team.index));
}

/**
 * A block is set aside before its place is received into. A slot for that is free only once the peer has
 * received, so both ranks of a pair must come to each other in the same round.
 */
function swapWithAll(builder: Builder, team: Team, blocks: readonly Span[], cut: Cut): void {
  const place = builder.scratch.pool(2);
  for (let round = 0; round < team.size; round++) {
    const partner = (round + team.size - team.index) % team.size;
    if (partner === team.index) continue;
    const peer = team.at(partner);
    for (const part of cut(blocks[partner])) {
      builder.send(peer, [builder.setAside(part, place)]);
      builder.recv(peer, [part]);
    }
  }
}

/** Sends every block straight to its destination, in place or not. */
export function transpose(builder: Builder, { team, inputs, outputs }: Task, cut = whole): void {
  if (samePlace(inputs[0], outputs[0])) swapWithAll(builder, team, outputs, cut);
  else exchangeWithAll(builder, team, (to) => inputs[to], outputs, cut);
}

export const pairwise: Algorithm = { name: 'pairwise', write: transpose };
