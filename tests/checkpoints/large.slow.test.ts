import { expect, test } from 'vitest';
import { runRanks } from '../harness/ranks.js';

test('an array and a file may be larger than one call of fs or of a hash takes', async () => {
  const [[length, ...marks]] = await runRanks(1, async ({ allranks, world, require }) => {
    const folder = `${require('node:os').tmpdir()}/large`;
    const large = new Float64Array(2 ** 28 + 3);
    const places = [0, 2 ** 25, 2 ** 28 - 1, 2 ** 28 + 2];
    for (const [index, place] of places.entries()) large[place] = index + 1;
    await allranks.saveCheckpoint(world, folder, { large });
    const loaded = (await allranks.loadCheckpoint(world, folder)).large;
    return [loaded.length, ...places.map((place) => loaded[place])];
  });
  expect([length, marks]).toEqual([2 ** 28 + 3, [1, 2, 3, 4]]);
});
