// Makes the requests of all ranks for one call.

import type { Block } from '@allranks/core';
import type { Collective, Request, Topology } from '../../src/schedule/request.js';
import { buildSchedule } from '../../src/selection/build-schedule.js';
import { CATALOGUE } from '../../src/selection/catalogue.js';

export interface Call extends Partial<Omit<Request, 'rank' | 'inputs' | 'outputs'>> {
  collective: Collective;
  size: number;
  /** The elements of an array or block. */
  count: number;
  /** Counts that differ: by array for allReduce, by pair (row by row) for allToAll, else by rank. */
  counts?: number[];
  /** By rank, in turn: how it passes a block for each rank. `inPlace` is flat, with the other side inside. */
  layouts?: ('flat' | 'list' | 'inPlace')[];
}

export function topologyOf(hosts: number[], rest: Partial<Topology> = {}): Topology {
  return { hosts, within: 'network', crowded: false, ...rest };
}

export function requestOf(call: Call, rank: number): Request {
  const { count, counts, layouts = ['flat'], root = 0, elementSize = 4, ...rest } = call;
  const { collective, size, topology = topologyOf(new Array(size).fill(0)) } = call;
  const layout = layouts[rank % layouts.length];
  const countAt = (index: number) => counts?.[index] ?? count;
  let arrays = 0;
  const single = (length: number): Block => ({ array: arrays++, offset: 0, count: length });
  const many = (lengthOf: (index: number) => number) => {
    const blocks: Block[] = [];
    const array = layout === 'list' ? 0 : arrays++;
    for (let index = 0, offset = 0; index < size; offset += lengthOf(index++)) {
      blocks.push(layout === 'list' ? single(lengthOf(index)) : { array, offset, count: lengthOf(index) });
    }
    return blocks;
  };
  const oneAndMany = (hasMany: boolean) => {
    const all = hasMany ? many(countAt) : [];
    return [[hasMany && layout === 'inPlace' ? all[rank] : single(countAt(rank))], all];
  };
  const inputsAndOutputs = (): Block[][] => {
    switch (collective) {
      case 'barrier':
        return [[], []];
      case 'allGather':
      case 'gather':
        return oneAndMany(collective === 'allGather' || rank === root);
      case 'reduceScatter':
      case 'scatter':
        return oneAndMany(collective === 'reduceScatter' || rank === root).reverse();
      case 'allToAll': {
        const sent = many((to) => countAt(rank * size + to));
        const symmetric = sent.every((block, peer) => block.count === countAt(peer * size + rank));
        return [sent, layout === 'inPlace' && symmetric ? sent : many((from) => countAt(from * size + rank))];
      }
      default: {
        const blocks = (counts ?? [count]).map(single);
        return [blocks, blocks];
      }
    }
  };
  const [inputs, outputs] = inputsAndOutputs();
  return { ...rest, rank, root, elementSize, topology, inputs, outputs };
}

export function requestsOf(call: Call): Request[] {
  const topology = call.topology ?? topologyOf(new Array(call.size).fill(0));
  return Array.from({ length: call.size }, (_, rank) => requestOf({ ...call, topology }, rank));
}

export function algorithmOf(collective: Collective, name: string) {
  return CATALOGUE[collective].find((algorithm) => algorithm.name === name)!;
}

export function schedulesOf(requests: Request[], name: string, chunkBytes: number) {
  const algorithm = algorithmOf(requests[0].collective, name);
  return requests.map((request) => buildSchedule(request, algorithm, chunkBytes));
}
