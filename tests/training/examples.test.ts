import { expect, test } from 'vitest';
import { runExample } from './run-example.js';

test('allreduce.js sums on every rank', async () => {
  const { stdout } = await runExample(3, 'allreduce.js');
  expect(stdout.match(/the sum is \[6, 12, 18, 24, /g)).toHaveLength(3);
});

test('pipeline.js passes micro-batches through all stages', async () => {
  const { stdout } = await runExample(3, 'pipeline.js');
  expect(stdout).toContain('8 micro-batches passed 3 stages, and equal those of one process');
});

test('mesh.js learns the model at each place of a 2 x 2 mesh', async () => {
  const { stdout } = await runExample(4, 'mesh.js');
  expect(stdout.match(/rank \d at .*/g).sort()).toEqual(
    ['0, 0', '0, 1', '1, 0', '1, 1'].map(
      (at, rank) => `rank ${rank} at [${at}] learned [3, -1, 4, -1, 5, -9]`,
    ),
  );
});
