/*
 * The data is cut into p parts. In each round a rank gives away half of the parts that it still holds and
 * combines what it is given into the other half, until it holds its own part alone. The same rounds run
 * backwards spread the results. If p is a power of two, ranks trade in pairs; otherwise they give to a rank
 * ahead and take from one behind, which needs no extra round and leaves no rank idle.
 *
 * Cost: 2⌈log p⌉α + (2β + γ)n(p-1)/p. Scratch: only to pack small parts that wrap around the array's end.
 * Rabenseifner, "Optimization of Collective Reduction Operations", 2004, for powers of two.
 */
import type { Builder, Span, Team } from '../../schedule/index.js';
import type { Algorithm } from '../algorithm.js';
import { overArrays } from './arrays.js';

/** One round of halving: `length` parts from `give` go to `to`, and as many from `take` come from `from`. */
interface Halving {
  readonly to: number;
  readonly from: number;
  readonly give: number;
  readonly take: number;
  readonly length: number;
}

function halvings(team: Team): Halving[] {
  const { index, size } = team;
  const inPairs = (size & (size - 1)) === 0;
  const rounds: Halving[] = [];
  for (let held = size; held > 1; held = Math.ceil(held / 2)) {
    const kept = Math.ceil(held / 2);
    const length = held - kept;
    if (inPairs) {
      const partner = team.at(index ^ kept);
      const take = index - (index % kept);
      rounds.push({ to: partner, from: partner, give: take ^ kept, take, length });
    } else {
      rounds.push({
        to: team.peer(kept),
        from: team.peer(-kept),
        give: team.ahead(kept),
        take: index,
        length,
      });
    }
  }
  return rounds;
}

export function reduceByHalving(builder: Builder, team: Team, data: Span): void {
  const { size } = team;
  const parts = (first: number, length: number) => [
    builder.tiling.part(data, size, first, Math.min(size, first + length)),
    builder.tiling.part(data, size, 0, Math.max(0, first + length - size)),
  ];
  const rounds = halvings(team);
  for (const { to, from, give, take, length } of rounds) {
    builder.send(to, parts(give, length));
    builder.recvReduce(from, parts(take, length));
  }
  builder.finish(builder.tiling.part(data, size, team.index));
  for (const { to, from, give, take, length } of rounds.reverse()) {
    builder.send(from, parts(take, length));
    builder.recv(to, parts(give, length));
  }
}

/** Wide enough for the last round to move whole chunks, up to where the list of steps would grow long. */
export function halvingWidth(size: number): number {
  return Math.min(size, 32);
}

export const halvingDoubling: Algorithm = {
  name: 'halvingDoubling',
  width: ({ size }) => halvingWidth(size),
  write: overArrays(reduceByHalving),
};
