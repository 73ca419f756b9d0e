/*
 * The ranks form a grid whose sides multiply to p: 4 where possible, else primes. Along each side in turn,
 * the ranks of a line cut what they hold into one part each, and send every part straight to its owner. The
 * same stages run backwards spread the results. For 3 or 4 ranks that is two rounds in all.
 *
 * Cost: 2(s-1)α for each side s, plus (2β + γ)n(p-1)/p. Scratch: none.
 * The grid is that of Guo et al., "BCube", 2009, as in Gloo's algorithm of this name.
 */
import { type Builder, type Span, Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { overArrays } from './arrays.js';
import { halvingWidth } from './halving-doubling.js';

function nextSide(size: number): number {
  if (size % 4 === 0) return 4;
  let side = 2;
  while (size % side !== 0) side++;
  return side;
}

function reduceOnGrid(builder: Builder, team: Team, data: Span): void {
  if (team.size === 1) {
    builder.finish(data);
    return;
  }
  const side = nextSide(team.size);
  const column = team.index % side;
  const row = (team.index - column) / side;
  const line = new Team(side, column, (index) => team.at(row * side + index));
  const rest = new Team(team.size / side, row, (index) => team.at(index * side + column));
  const partOf = (distance: number) => builder.tiling.part(data, side, line.ahead(distance));
  const own = partOf(0);

  for (let step = 1; step < side; step++) {
    builder.send(line.peer(step), [partOf(step)]);
    builder.recvReduce(line.peer(-step), [own]);
  }
  reduceOnGrid(builder, rest, own);
  for (let step = 1; step < side; step++) {
    builder.send(line.peer(step), [own]);
    builder.recv(line.peer(-step), [partOf(-step)]);
  }
}

export const bcube: Algorithm = {
  name: 'bcube',
  width: ({ size }) => halvingWidth(size),
  write: overArrays(reduceOnGrid),
};
