import { afterAll, onTestFailed } from 'vitest';
import { over } from '../failures/setups.js';
import { type Job, startRanks } from '../harness/ranks.js';
import { PATIENCE } from './variables.js';

/**
 * Ranks for all tests of a `describe`, which get them by calling the result. A test that fails may leave
 * anything pending, so the next gets new ones. An operation that hangs fails with its group's timeout.
 */
export function sharedJob(size: number, backend: string, env = {}) {
  let job: Job | undefined;
  const close = async () => {
    await job?.close();
    job = undefined;
  };
  afterAll(close);
  return async () => {
    onTestFailed(close);
    job ??= await startRanks(size, over(backend, { env, init: { timeout: PATIENCE } }));
    return job;
  };
}
