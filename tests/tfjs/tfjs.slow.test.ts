import { describe, expect, onTestFinished, test } from 'vitest';
import { startRanks } from '../harness/ranks.js';
import { suite, task } from './suite.js';

describe('TensorFlow.js on cpu, over net', () => suite('cpu', 'net'));

test('a newcomer to runElastic gets the weights and the optimizer', async () => {
  const job = await startRanks(1, { init: false });
  onTestFinished(() => job.close());
  const train = task('job-cases.js', 'trainUntilGrown');
  const [member, newcomer] = await Promise.all([job.ranks[0].run(train, false), job.add().run(train, true)]);
  expect(newcomer).toEqual(member);
});
