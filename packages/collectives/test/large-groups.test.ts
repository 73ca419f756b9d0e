import { test } from 'vitest';
import { topologyOf } from './checker/calls.js';
import { EVERY_ALGORITHM, prove } from './checker/prove.js';

const LARGEST = Number(process.env.ALLRANKS_TEST_EFFORT ?? 1) > 1 ? 4096 : 1024;

/** A proof takes the square of the ranks where each has a block, a step or a contribution for every other. */
function sizesFor(collective: string, name: string) {
  if (name === 'twoRank') return [];
  const hasAllBlocks = ['allGather', 'reduceScatter', 'allToAll'].includes(collective);
  if (collective === 'allReduce' && name === 'direct') return [129];
  if (hasAllBlocks || name === 'ring' || name === 'scatterAllGather') return [129];
  return collective === 'scan' ? [1000] : [333, LARGEST];
}

const CASES = EVERY_ALGORITHM.flatMap(([collective, name]) =>
  sizesFor(collective, name).map((size) => [collective, name, size] as const),
);

test.each(CASES)('%s %s is correct for %i ranks', (collective, name, size) => {
  const hosts = Array.from({ length: size }, (_, rank) => Math.floor(rank / 7));
  const count = collective === 'allReduce' ? 3 : 1;
  prove({ collective, size, count, root: 5, topology: topologyOf(hosts) }, name, 128 * 1024);
});
