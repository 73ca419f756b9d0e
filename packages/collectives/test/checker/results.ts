// What each collective means, said without any algorithm.
import type { Block } from '@allranks/core';
import type { Request } from '../../src/schedule/request.js';
import type { Terms } from './terms.js';

/** For each rank, its arrays of terms. */
export type Memory = number[][][];

type Source = readonly [rank: number, block: Block];

/** The blocks that make up output number `output` of a rank, or nothing if it must stay as it was. */
function sourcesOf(requests: Request[], rank: number, output: number): Source[] {
  const { collective, root, coalesced, exclusive } = requests[rank];
  const input = (from: number, index: number): Source => [from, requests[from].inputs[index]];
  const fromAll = (index: number) => requests.map((_, from) => input(from, index));
  switch (collective) {
    case 'allReduce':
      return coalesced ? fromAll(output) : requests[rank].inputs.flatMap((_, index) => fromAll(index));
    case 'reduce':
      return rank === root ? fromAll(0) : [];
    case 'scan':
      return Array.from({ length: exclusive ? rank : rank + 1 }, (_, from) => input(from, 0));
    case 'reduceScatter':
      return fromAll(rank);
    case 'broadcast':
      return [input(root, 0)];
    case 'scatter':
      return [input(root, rank)];
    case 'allToAll':
      return [input(output, rank)];
    default:
      return [input(output, 0)];
  }
}

/** Throws unless every output holds each of its contributions once, and all else is as it was. */
export function checkResults(requests: Request[], terms: Terms, before: Memory, after: Memory) {
  const elementOf = (memory: Memory, [rank, block]: Source, at: number) =>
    memory[rank][block.array][block.offset + at];

  for (const { collective, rank, outputs, scale, coalesced } of requests) {
    const expected = before[rank].map((array) => array.slice());
    outputs.forEach((block, output) => {
      // Once one result of an allReduce is known to be right, the others only have to equal it.
      const first: Source = [0, requests[0].outputs[coalesced ? output : 0]];
      const isRepeat = collective === 'allReduce' && (rank > 0 || (output > 0 && !coalesced));
      const sources = isRepeat ? [first] : sourcesOf(requests, rank, output);
      for (let at = 0; at < block.count && sources.length > 0; at++) {
        const actual = elementOf(after, [rank, block], at);
        expected[block.array][block.offset + at] = actual;
        if (isRepeat) {
          if (actual === elementOf(after, first, at)) continue;
          throw new Error(`rank ${rank}, output ${output}: other bits than rank 0 at ${at}`);
        }
        const parts = sources.map((source) => {
          const term = elementOf(before, source, at);
          return scale === 'premultiply' ? terms.multiply(term, source[0]) : term;
        });
        if (!terms.isReduction(actual, parts, scale === 'average' ? parts.length : 1)) {
          throw new Error(`rank ${rank}, output ${output}: wrong result at ${at}`);
        }
      }
    });
    const changed = expected.findIndex((array, index) =>
      array.some((term, at) => term !== after[rank][index][at]),
    );
    if (changed >= 0) throw new Error(`rank ${rank}: changed array ${changed} outside its results`);
  }
}
