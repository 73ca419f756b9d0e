/*
 * In round k, ranks whose positions differ in bit k exchange all their data and combine it. Both combine the
 * same two values, so they get the same bits. Ranks beyond the largest power of two first hand their data to
 * a partner, and get the result back from it.
 *
 * Cost: ⌊log p⌋(α + nβ + nγ), and two more messages if p is no power of two.
 * Scratch: up to 4 chunks buffered by the executor, then up to 4 more.
 * Thakur, Rabenseifner and Gropp, "Optimization of Collective Communication Operations in MPICH", 2005.
 */
import type { Builder, Span, Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { visitStar } from '../patterns/star.js';
import { overArrays } from './arrays.js';

export function reduceByDoubling(builder: Builder, team: Team, data: Span): void {
  const { index, size } = team;
  const core = 2 ** (31 - Math.clz32(size));
  if (index >= core) {
    visitStar(builder, team.peer(-core), [data], [data]);
    return;
  }
  const hasGuest = index + core < size;
  if (hasGuest) builder.recvReduce(team.peer(core), [data]);
  for (let bit = 1; bit < core; bit *= 2) {
    const partner = team.at(index ^ bit);
    builder.send(partner, [data]);
    builder.recvReduceBuffered(partner, data);
  }
  builder.finish(data);
  if (hasGuest) builder.send(team.peer(core), [data]);
}

export const recursiveDoubling: Algorithm = {
  name: 'recursiveDoubling',
  write: overArrays(reduceByDoubling),
};
