import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cleanEnv } from '../harness/ranks.js';
import { allranks } from '../launch/job.js';

const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));
const TRAINING_TIMEOUT = 400_000;

/** Rejects, with the job's output, unless it succeeds. */
function run(size, ...script) {
  const [node, command] = allranks;
  const args = [command, 'run', '-n', `${size}`, ...script];
  return promisify(execFile)(node, args, { cwd: EXAMPLES, env: cleanEnv() });
}

test('allreduce.js sums on every rank', async () => {
  const { stdout } = await run(3, 'allreduce.js');
  expect(stdout.match(/the sum is \[6, 12, 18, 24, /g)).toHaveLength(3);
});

test('pipeline.js passes micro-batches through all stages', async () => {
  const { stdout } = await run(3, 'pipeline.js');
  expect(stdout).toContain('8 micro-batches passed 3 stages, and equal those of one process');
});

test('mesh.js learns the model at each place of a 2 x 2 mesh', async () => {
  const { stdout } = await run(4, 'mesh.js');
  expect(stdout.match(/rank \d at .*/g).sort()).toEqual(
    ['0, 0', '0, 1', '1, 0', '1, 1'].map(
      (at, rank) => `rank ${rank} at [${at}] learned [3, -1, 4, -1, 5, -9]`,
    ),
  );
});

describe('mnist/train.js', { timeout: TRAINING_TIMEOUT }, () => {
  let folder: string;
  let alone: Float32Array;

  async function train(size, ...flags) {
    const file = join(folder, 'weights');
    const { stdout, stderr } = await run(size, 'mnist/train.js', '--save', file, ...flags);
    const hashes = stdout.match(/weights: (.*)/)[1].split(' ');
    expect(Number(stdout.match(/accuracy ([\d.]+)% on 2000 held-out/)[1])).toBeGreaterThanOrEqual(92);
    expect(hashes).toEqual(Array(size).fill(hashes[0]));
    expect(stderr).toMatch(/\[=+\] (\d+)\/\1 steps/);
    const weights = new Float32Array(Uint8Array.from(readFileSync(file)).buffer);
    expect(weights).toHaveLength(784 * 128 + 128 + 128 * 10 + 10);
    return weights;
  }

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'allranks-mnist-'));
    alone = await train(1);
  }, TRAINING_TIMEOUT);
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([2, 4])('on %i ranks reaches 92 percent, with the weights of one process', async (size) => {
    const weights = await train(size);
    const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
    const distance = norm(weights.map((weight, index) => weight - alone[index])) / norm(alone);
    // Rounding alone gives about 1e-5. The margin is for a ReLU that it tips the other way.
    expect(distance).toBeLessThan(1e-3);
  });

  test('reaches 92 percent with bfloat16 gradients too', async () => {
    await train(2, '--bfloat16');
  });
});
