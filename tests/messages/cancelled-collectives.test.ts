import { describe, expect, test } from 'vitest';
import { sharedJob } from './shared-job.js';

const task = (name) => ({ module: new URL('./collective-pairs.js', import.meta.url), name });

describe.each([
  ['tcp', 'off'],
  ['shm', 'off'],
  ['unix', 'off'],
  ['tcp', 'detail'],
  ['unix', 'detail'],
])('over %s, with debugging %s', (backend, level) => {
  const jobOf = sharedJob(3, backend, { ALLRANKS_DEBUG: level });

  test.each([
    ['whose signal has fired before the call', 'before'],
    ['whose signal fires right after the call', 'after'],
    ['whose signal fires while it waits', 'later'],
    ['that times out', 'timeout'],
  ])('a collective %s fails no earlier one', async (_, way) => {
    const job = await jobOf();
    const [givingUp, waiting, late] = job.ranks;
    await job.run(task('makeGroups'));
    await waiting.run(task('callEarlier'));
    await givingUp.run(task('callBoth'), way);
    await late.run(task('callEarlier'));
    expect((await job.run(task('problems'))).flat()).toEqual([]);
    await job.run(task('closeGroups'));
  });
});
