import type { Block, Schedule } from '@allranks/core';
import type { Algorithm } from '../algorithms/algorithm.js';
import { disseminate } from '../algorithms/patterns/dissemination.js';
import { classOf } from '../call/length-class.js';
import { Builder } from '../schedule/builder.js';
import type { Request } from '../schedule/request.js';
import { shorten } from '../schedule/shorten.js';
import { Team } from '../schedule/team.js';
import { Tiling } from '../schedule/tiling.js';

/** The elements of a request's longest block. Unless it is `uneven`, all ranks find the same. */
export function longestBlock({ inputs, outputs }: Request): number {
  let longest = 0;
  for (const blocks of [inputs, outputs]) for (const { count } of blocks) longest = Math.max(longest, count);
  return longest;
}

/** The length of a request's blocks if they all have one, or else 0. */
export function commonLength(request: Request): number {
  const longest = request.coalesced ? 0 : longestBlock(request);
  const isLongest = ({ count }: Block) => count === longest;
  return request.inputs.every(isLongest) && request.outputs.every(isLongest) ? longest : 0;
}

/**
 * One rank's schedule for a request, with messages of at most `chunkBytes`. Where it can, it is written for the
 * longest blocks of the request's class, and has a `block`. So all lengths of a class are cut at the same places.
 */
export function buildForClass(request: Request, algorithm: Algorithm, chunkBytes: number): Schedule {
  const length = algorithm.packs ? 0 : commonLength(request);
  const block = classOf(length);
  // Where an uneven block is cut depends on its exact length.
  const isCut = request.uneven && block >= chunkOf(request, algorithm, chunkBytes) - 1;
  if (length === 0 || isCut) return write(request, algorithm, chunkBytes, false);
  const widen = ({ array, offset }: Block) => ({ array, offset: (offset / length) * block, count: block });
  const widest = { ...request, inputs: request.inputs.map(widen), outputs: request.outputs.map(widen) };
  return { ...write(widest, algorithm, chunkBytes, true), block };
}

/** What {@link buildForClass} gives, for the request's own length. */
export function fitTo(request: Request, schedule: Schedule): Schedule {
  return schedule.block === undefined ? schedule : shorten(schedule, schedule.block - longestBlock(request));
}

/** The two together. */
export function buildSchedule(request: Request, algorithm: Algorithm, chunkBytes: number): Schedule {
  return fitTo(request, buildForClass(request, algorithm, chunkBytes));
}

function chunkOf({ uneven, elementSize }: Request, algorithm: Algorithm, chunkBytes: number): number {
  // Where ranks cannot see each other's counts, each pair has exactly one message, whose length is checked.
  if (uneven && !algorithm.cutsUneven) return Infinity;
  return Math.max(uneven ? 2 : 1, Math.floor(chunkBytes / elementSize));
}

function write(request: Request, algorithm: Algorithm, chunkBytes: number, elastic: boolean): Schedule {
  const { elementSize, uneven, scale } = request;
  const chunk = chunkOf(request, algorithm, chunkBytes);
  const window = Math.max(1, Math.floor(chunk * (algorithm.width?.(request) ?? 1)));
  const longest = longestBlock(request);
  const tiling = new Tiling(longest, window, chunk, elementSize, elastic, uneven);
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
