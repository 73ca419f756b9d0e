import { afterAll, beforeAll, describe, test } from 'vitest';
import { startRanks } from '../harness/ranks.js';
import { ABOVE_THE_BACKEND, caseNames } from './cases/index.js';

const RUN_CASE = { module: new URL('./cases/index.js', import.meta.url), name: 'runCase' };

/** Runs cases on one job of processes. */
export function suite(title, size, optionsOf, { full = false, names = caseNames(size) } = {}) {
  describe(title, () => {
    let job: Awaited<ReturnType<typeof startRanks>>;
    beforeAll(async () => {
      job = await startRanks(size, optionsOf());
    });
    afterAll(() => job?.close());

    test.each(names)('%s', async (name) => {
      try {
        await job.run(RUN_CASE, name, full && !ABOVE_THE_BACKEND.includes(name));
      } catch (error) {
        // The other ranks are still inside the case, and would fail the next one too.
        await job.close();
        job = await startRanks(size, optionsOf());
        throw error;
      }
    });
    test('the world closes', () => job.run(({ world }) => world.close()));
  });
}
