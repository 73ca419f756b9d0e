/*
 * Every rank sends its data to every other, and each combines all of it in rank order. There is one round, so where
 * ranks share cores, each needs its core only once in a call.
 *
 * Cost: (p-1)(α + nβ + nγ). Scratch: one chunk.
 */
import type { Algorithm } from '../algorithm.js';
import { overArrays } from './arrays.js';

export const direct: Algorithm = {
  name: 'direct',
  write: overArrays((builder, team, data) => {
    for (let step = 1; step < team.size; step++) builder.send(team.peer(step), [data]);
    const total = builder.scratch.take(data);
    if (team.index === 0) builder.copy(total, data);
    else builder.recv(team.at(0), [total]);
    for (let index = 1; index < team.size; index++) {
      if (index === team.index) builder.reduce(total, total, data);
      else builder.recvReduce(team.at(index), [total]);
    }
    builder.finish(data, total);
  }),
};
