import { afterEach, expect, test, vi } from 'vitest';
import type { Collective } from '../src/schedule/request.js';
import { ALGORITHMS, planRequest } from '../src/selection/index.js';
import { TABLE } from '../src/selection/table.js';
import { algorithmOf, type Call, requestOf, requestsOf, topologyOf } from './checker/calls.js';

const COLLECTIVES = Object.keys(ALGORITHMS) as Collective[];
const plan = (call: Call) => planRequest(requestOf(call, 0));

afterEach(() => {
  vi.unstubAllEnvs();
});

test('algorithms keep their numbers, which ranks of different versions exchange', () => {
  const released = {
    allReduce: 'twoRank recursiveDoubling ring halvingDoubling bcube star hierarchical hierarchicalDoubling',
    reduce: 'binomial chain direct hierarchical',
    broadcast: 'binomial scatterAllGather chain direct hierarchical hierarchicalBinomial',
    allGather: 'bruck ring direct hierarchical',
    gather: 'tree direct',
    scatter: 'tree direct',
    reduceScatter: 'recursiveHalving ring direct hierarchical',
    allToAll: 'bruck pairwise paced',
    scan: 'recursiveDoubling chain',
    barrier: 'dissemination star',
  };
  for (const collective of COLLECTIVES) {
    expect(ALGORITHMS[collective].length).toBeLessThanOrEqual(16);
    for (const [algorithmIndex, algorithm] of released[collective].split(' ').entries()) {
      expect(plan({ collective, algorithm, size: 2, count: 1 })).toMatchObject({ algorithm, algorithmIndex });
    }
  }
});

test.each(COLLECTIVES)(
  'the table for %s names real algorithms and ends with one for any call',
  (collective) => {
    const rows = TABLE[collective];
    for (const { algorithm } of rows) expect(ALGORITHMS[collective]).toContain(algorithm);
    const { algorithm, chunkBytes: _, ...conditions } = rows.at(-1)!;
    expect(conditions).toEqual({});
    expect(algorithmOf(collective, algorithm).applies).toBeUndefined();
  },
);

test.each(['gather', 'scatter', 'allToAll'] as const)('ranks of an uneven %s choose alike', (collective) => {
  const counts = Array.from({ length: 400 }, (_, index) => (index === 1 ? 2 ** 24 : 1));
  const plans = requestsOf({ collective, size: 20, count: 0, counts, uneven: true }).map(planRequest);
  expect(new Set(plans.map(({ algorithm }) => algorithm)).size).toBe(1);
});

test('the choice follows the size of the data and the layout of the hosts', () => {
  const chosen = (count: number, hostOf: (rank: number) => number) => {
    const topology = topologyOf(Array.from({ length: 32 }, (_, rank) => hostOf(rank)));
    return plan({ collective: 'allReduce', size: 32, count, topology }).algorithm;
  };
  expect(chosen(1, (rank) => rank)).toBe('recursiveDoubling');
  expect(chosen(2 ** 26, (rank) => rank)).toMatch(/^(ring|halvingDoubling)$/);
  expect(chosen(2 ** 26, (rank) => rank % 4)).toBe('hierarchical');
});

test('an unknown algorithm is refused with the valid ones', () => {
  expect(() => plan({ collective: 'scan', size: 2, count: 1, algorithm: 'ring' })).toThrow(
    new RangeError("scan has no algorithm 'ring'. Valid for this call: recursiveDoubling, chain."),
  );
});

test('an algorithm that cannot run the call is refused with the reason', () => {
  expect(() => plan({ collective: 'allReduce', size: 3, count: 1, algorithm: 'twoRank' })).toThrow(
    /'twoRank' cannot run on 3 ranks\. Valid for this call: recursiveDoubling, ring/,
  );
  expect(() => plan({ collective: 'allToAll', size: 3, count: 1, algorithm: 'bruck', uneven: true })).toThrow(
    /'bruck' cannot run on uneven blocks\. Valid for this call: pairwise, paced\./,
  );
});

test('ALLRANKS_CHUNK_BYTES sets the longest message, down to one element', () => {
  const call: Call = { collective: 'broadcast', size: 2, count: 1024 };
  vi.stubEnv('ALLRANKS_CHUNK_BYTES', '256');
  expect(plan(call)).toMatchObject({ chunkBytes: 256, schedule: { stride: 64, passes: 16 } });
  vi.stubEnv('ALLRANKS_CHUNK_BYTES', '1');
  expect(plan(call).schedule).toMatchObject({ stride: 1, passes: 1024 });
});

test.each(['0', '-1', '1.5', '64k'])('ALLRANKS_CHUNK_BYTES=%s is refused', (text) => {
  vi.stubEnv('ALLRANKS_CHUNK_BYTES', text);
  expect(() => plan({ collective: 'barrier', size: 2, count: 0 })).toThrow(/must be a positive whole number/);
});
