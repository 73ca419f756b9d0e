import { runLocal } from 'allranks';
import { expect, test } from 'vitest';
import { mean } from './mean.js';

test.concurrent('four ranks', async () => {
  expect(await runLocal(4, (group) => mean(group, 2 * group.rank))).toEqual([3, 3, 3, 3]);
});

test.concurrent('a wrong expectation', () =>
  runLocal(2, async (group) => {
    if (group.rank === 1) expect({ rank: group.rank }).toEqual({ rank: 5 });
    await group.barrier();
  }));

test.concurrent('a deadlock', () =>
  runLocal(2, async (group) => {
    console.log(`rank ${group.rank} receives`);
    await group.recvObject(1 - group.rank);
  }));
