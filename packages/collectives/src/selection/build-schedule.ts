import type { Schedule } from '@allranks/core';
import type { Algorithm } from '../algorithms/algorithm.js';
import { disseminate } from '../algorithms/patterns/dissemination.js';
import { Builder } from '../schedule/builder.js';
import type { Request } from '../schedule/request.js';
import { Team } from '../schedule/team.js';
import { Tiling } from '../schedule/tiling.js';

/** The elements of a request's longest block. Unless it is `uneven`, all ranks find the same. */
export function longestBlock({ inputs, outputs }: Request): number {
  let longest = 0;
  for (const blocks of [inputs, outputs]) for (const { count } of blocks) longest = Math.max(longest, count);
  return longest;
}

/** One rank's schedule for a request, with messages of at most `chunkBytes`. */
export function buildSchedule(request: Request, algorithm: Algorithm, chunkBytes: number): Schedule {
  const { elementSize, uneven, scale } = request;
  // Where ranks cannot see each other's counts, each pair has exactly one message, whose length is checked.
  const whole = uneven && !algorithm.cutsUneven;
  const chunk = whole ? Infinity : Math.max(uneven ? 2 : 1, Math.floor(chunkBytes / elementSize));
  const window = Math.max(1, Math.floor(chunk * (algorithm.width?.(request) ?? 1)));
  const longest = longestBlock(request);
  const tiling = new Tiling(longest, window, chunk, elementSize, uneven);
  const builder = new Builder(tiling, {
    premultiply: scale === 'premultiply',
    divisor: scale === 'average' ? contributions(request) : 1,
  });
  const team = new Team(request.size, request.rank);
  if (longest === 0 && !uneven && request.collective !== 'barrier') {
    // There is nothing to move, but the ranks must still find out whether they made the same call.
    disseminate(builder, team);
  } else {
    const inputs = request.inputs.map((block) => tiling.span(block));
    const outputs = request.outputs.map((block) => tiling.span(block));
    algorithm.write(builder, { ...request, inputs, outputs, team });
  }
  return builder.build();
}

/** How many contributions each of this rank's results holds. */
function contributions({ collective, rank, size, inputs, coalesced, exclusive }: Request): number {
  if (collective === 'scan') return Math.max(1, exclusive ? rank : rank + 1);
  return collective === 'allReduce' && !coalesced ? size * Math.max(1, inputs.length) : size;
}
