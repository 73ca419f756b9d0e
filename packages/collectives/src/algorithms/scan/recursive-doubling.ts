/*
 * In round k a rank sends what it has combined to the rank 2^k places on, and adds what comes from as far
 * back. Messages that would wrap around the group's end are empty, which makes the rounds a dissemination.
 *
 * Cost: ⌈log p⌉(α + nβ + nγ). Scratch: up to 4 chunks; when inclusive, the executor buffers up to 4 more.
 * Hillis and Steele, "Data Parallel Algorithms", 1986.
 */
import type { Algorithm } from '../algorithm.js';
import { startPrefix } from './prefix.js';

export const recursiveDoubling: Algorithm = {
  name: 'recursiveDoubling',
  write(builder, task) {
    const { team, rank, size } = task;
    const prefix = startPrefix(builder, task);
    const heard: number[] = [];
    for (const distance of team.distances()) {
      const sends = rank + distance < size;
      builder.send(team.peer(distance), sends ? [prefix.total()] : [], heard);
      const from = team.peer(-distance);
      heard.push(rank >= distance ? prefix.extend(from, sends) : builder.recv(from, []));
    }
    prefix.finish();
  },
};
