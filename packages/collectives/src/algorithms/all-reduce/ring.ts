/*
 * The data is cut into p parts. Each goes around the ring once, collecting contributions on its way to the
 * rank that owns it, and then once more as the result.
 *
 * Cost: 2(p-1)α + (2β + γ)n(p-1)/p. Scratch: none.
 * Patarasuk and Yuan, "Bandwidth optimal all-reduce algorithms for clusters of workstations", 2009.
 */
import type { Algorithm } from '../algorithm.js';
import { circulate } from '../patterns/ring.js';
import { overArrays } from './arrays.js';

export const ring: Algorithm = {
  name: 'ring',
  width: ({ size }) => size,
  write: overArrays((builder, team, data) => {
    const partAt = (index: number) => builder.tiling.part(data, team.size, index);
    for (let step = 1; step < team.size; step++) {
      builder.send(team.peer(1), [partAt(team.ahead(-step))]);
      builder.recvReduce(team.peer(-1), [partAt(team.ahead(-step - 1))]);
    }
    builder.finish(partAt(team.index));
    circulate(builder, team, partAt);
  }),
};
