import { expect, test } from 'vitest';
import { start } from '../failures/setups.js';

const ROUNDS = 60;

test.each(['auto', 'net'])('on %s, ranks that come and go leave nothing behind', async (backend) => {
  const job = await start(1, backend, { execArgv: ['--expose-gc'] });
  const visits = job.add().run(async ({ allranks }, rounds) => {
    for (let round = 0; round < 2 * rounds; round++) {
      const group = await allranks.init({ late: true });
      // The member's shrink may overtake the end of this.
      await group.allGatherObject(group.signal.aborted).catch(() => {});
      await group.close();
    }
  }, ROUNDS);
  const [before, after] = await job.ranks[0].run(async ({ world, require, sleep }, rounds) => {
    const usages = [];
    // `world` stays in reach, as in a program that holds its first group.
    let group = world;
    for (let round = 1; round <= 2 * rounds; round++) {
      group = await group.grow({ minSize: 2 });
      await group.allGatherObject(group.signal.aborted);
      group = await group.shrink();
      if (round % rounds !== 0) continue;
      // Closing the connections of the group before the last was not waited for.
      await sleep(100);
      globalThis.gc();
      const descriptors = require('node:fs').readdirSync('/proc/self/fd').length;
      const objects = require('node:v8')
        .getHeapSpaceStatistics()
        .find(({ space_name }) => space_name === 'old_space');
      usages.push({ descriptors, heap: objects.space_used_size });
    }
    return usages;
  }, ROUNDS);
  await visits;
  expect(after.descriptors).toBeLessThanOrEqual(before.descriptors);
  // The compiler's records still grow. A group with its context is over 20,000 bytes.
  expect((after.heap - before.heap) / ROUNDS).toBeLessThan(10_000);
  expect(await job.store.numKeys()).toBeLessThan(10);
});
