import { join } from 'node:path';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import * as cases from './cases.js';

const module = new URL('cases.js', import.meta.url);

describe.each(['auto', 'net', 'gloo'])('checkpoints over %s', (backend) => {
  let job: Job;
  beforeAll(async () => {
    job = await startRanks(3, { backend });
  });
  afterAll(() => job?.close());

  for (const name of Object.keys(cases).filter((each) => backend === 'auto' || each.endsWith('Everywhere'))) {
    const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    test(words, () => job.run({ module, name }, join(job.folder, name)));
  }
});
