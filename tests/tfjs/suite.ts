import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import * as modelCases from './model-cases.js';
import * as optimizerCases from './optimizer-cases.js';

export const task = (file, name) => ({ module: new URL(file, import.meta.url), name });
const casesOf = (file, cases) =>
  Object.keys(cases).map((name) => [
    name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
    task(file, name),
  ]);

/** The tests of one backend of TensorFlow.js, over one of ours. */
export function suite(kernels, backend) {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(3, { backend, init: { timeout: 30_000 } });
    await job.run(task('job-cases.js', 'useBackend'), kernels);
  });
  afterAll(() => job.close());

  test.each([...casesOf('model-cases.js', modelCases), ...casesOf('optimizer-cases.js', optimizerCases)])(
    '%s',
    (_, each) => job.run(each),
  );

  test('ranks on different backends are refused', async () => {
    for (const { message } of await job.run(task('job-cases.js', 'distributeOnDifferentBackends'))) {
      expect(message).toContain('rank 1 has the backend wasm where rank 0 has the backend cpu');
    }
  });

  test('a death ends fit with no leak, and the survivors distribute again', async () => {
    const [, ...survivors] = await job.settle(task('job-cases.js', 'outliveRankZero'));
    const value = { code: 'ERR_DIST_PEER_DIED', ranks: [0], steps: 5 };
    expect(survivors).toMatchObject([{ value }, { value }]);
  });
}
