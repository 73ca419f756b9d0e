import { expect, test } from 'vitest';
import { runRanks } from '../harness/ranks.js';

test('with two interfaces, collectives on one array go on while a rank blocks its thread', async () => {
  const task = async ({ world, require }) => {
    const { existsSync, writeFileSync } = require('node:fs');
    const finished = require('node:path').join(require('node:os').tmpdir(), 'finished');
    const data = Int32Array.of(world.rank + 1, 10 * world.rank);
    await world.barrier();
    // Rank 1 calls late, so that rank 0's first collective is still pending when it calls the second.
    if (world.rank === 1) while (!existsSync(`${finished}-calling`));
    const works = [world.allReduce(data), world.allReduce(data)];
    if (world.rank === 0) {
      writeFileSync(`${finished}-calling`, '');
      while (!existsSync(finished));
    }
    await Promise.all(works);
    writeFileSync(finished, '');
    return [...data];
  };
  const init = { transports: { tcp: { iface: 'lo,lo' } } };
  expect(await runRanks(2, task, { backend: 'tcp', init })).toEqual([
    [6, 20],
    [6, 20],
  ]);
});
