import { readVariable } from '@allranks/core';
import type { Algorithm } from '../algorithms/algorithm.js';
import { hostsOf } from '../algorithms/patterns/hosts.js';
import { classOf } from '../call/length-class.js';
import type { Request } from '../schedule/request.js';
import { totalCount } from '../schedule/span.js';
import { commonLength, longestBlock } from './build-schedule.js';
import { CATALOGUE } from './catalogue.js';
import { DEFAULT_CHUNK_BYTES, type Row, TABLE } from './table.js';

/** Looks a request up in the table. Only what all ranks know counts, so all choose alike. */
export function choose(request: Request): { algorithm: Algorithm; chunkBytes: number } {
  const valid = CATALOGUE[request.collective].filter((algorithm) => algorithm.applies?.(request) ?? true);
  const named = (name: string) => valid.find((algorithm) => algorithm.name === name);
  const forced = request.algorithm;
  if (forced !== undefined && !named(forced)) throw refusal(request, valid);

  const row = TABLE[request.collective].find(
    (row) => row.algorithm === (forced ?? row.algorithm) && named(row.algorithm) && fits(row, request),
  );
  return {
    algorithm: named(forced ?? row!.algorithm)!,
    chunkBytes: chunkOverride() ?? row?.chunkBytes ?? DEFAULT_CHUNK_BYTES,
  };
}

function fits(row: Row, request: Request): boolean {
  const { size, topology, coalesced = false } = request;
  const hostCount = hostsOf(topology).members.length;
  const hosts = hostCount <= 1 ? 'one' : hostCount === size ? 'spread' : 'nested';
  const reach = hosts === 'one' ? topology.within : 'network';
  return (
    (row.reach ?? reach) === reach &&
    (row.hosts === 'several' ? hosts !== 'one' : (row.hosts ?? hosts) === hosts) &&
    (row.crowded ?? topology.crowded) === topology.crowded &&
    (row.coalesced ?? coalesced) === coalesced &&
    size <= (row.maxRanks ?? Infinity) &&
    bytesOf(request) <= (row.maxBytes ?? Infinity)
  );
}

const BLOCK_FOR_EACH_RANK = new Set(['allGather', 'gather', 'scatter', 'reduceScatter', 'allToAll']);

/** What {@link Row.maxBytes} limits. */
function bytesOf(request: Request): number {
  if (request.uneven) return Infinity;
  if (request.coalesced) return totalCount(request.inputs) * request.elementSize;
  const blocks = BLOCK_FOR_EACH_RANK.has(request.collective) ? request.size : 1;
  return blocks * (classOf(commonLength(request)) || longestBlock(request)) * request.elementSize;
}

function chunkOverride(): number | undefined {
  const text = readVariable('ALLRANKS_CHUNK_BYTES');
  if (!text) return undefined;
  if (!/^[1-9]\d{0,14}$/.test(text)) {
    throw new RangeError(`ALLRANKS_CHUNK_BYTES must be a positive whole number of bytes, but is '${text}'.`);
  }
  return Number(text);
}

function refusal({ collective, algorithm, size, uneven }: Request, valid: readonly Algorithm[]): RangeError {
  const problem = CATALOGUE[collective].some(({ name }) => name === algorithm)
    ? `The ${collective} algorithm '${algorithm}' cannot run ${uneven ? 'on uneven blocks' : `on ${size} ranks`}`
    : `${collective} has no algorithm '${String(algorithm)}'`;
  return new RangeError(`${problem}. Valid for this call: ${valid.map(({ name }) => name).join(', ')}.`);
}
