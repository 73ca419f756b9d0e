import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runExample } from './run-example.js';

const TRAINING_TIMEOUT = 400_000;

describe('mnist/train.js', { timeout: TRAINING_TIMEOUT }, () => {
  let folder: string;
  let alone: Float32Array;

  async function train(size, ...flags) {
    const file = join(folder, 'weights');
    const { stdout, stderr } = await runExample(size, 'mnist/train.js', '--save', file, ...flags);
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
