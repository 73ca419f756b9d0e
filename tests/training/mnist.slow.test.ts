import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runExample } from './run-example.js';

test('mnist/train.js reaches 90 percent in four epochs, on two ranks as in one process', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-mnist-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  async function train(size) {
    const file = join(folder, 'weights');
    const { stdout } = await runExample(size, 'mnist/train.js', '--epochs', '4', '--save', file);
    const hashes = stdout.match(/weights: (.*)/)[1].split(' ');
    expect(hashes).toEqual(Array(size).fill(hashes[0]));
    expect(stdout).toContain('40 steps');
    const accuracy = Number(stdout.match(/accuracy ([\d.]+)% on 2000 held-out/)[1]);
    expect(accuracy).toBeGreaterThanOrEqual(90);
    return { accuracy, weights: new Float32Array(Uint8Array.from(readFileSync(file)).buffer) };
  }

  const [alone, together] = [await train(1), await train(2)];
  expect(together.weights).toHaveLength(38_762);
  expect(Math.abs(together.accuracy - alone.accuracy)).toBeLessThan(0.5);
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
  const distance =
    norm(together.weights.map((weight, at) => weight - alone.weights[at])) / norm(alone.weights);
  // Rounding alone gives less than 1e-6. The margin is for a ReLU that it tips the other way.
  expect(distance).toBeLessThan(1e-2);
});
