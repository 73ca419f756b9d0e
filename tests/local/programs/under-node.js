import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runLocal } from 'allranks';
import { mean } from './mean.js';

const means = (size) => runLocal(size, (group) => mean(group, 2 * group.rank));

describe('at once', { concurrency: true }, () => {
  test('four ranks', async () => assert.deepEqual(await means(4), [3, 3, 3, 3]));
  test('two ranks', async () => assert.deepEqual(await means(2), [1, 1]));
  test('a deadlock', () =>
    assert.rejects(
      runLocal(2, async (group) => {
        console.log(`rank ${group.rank} receives`);
        await group.recvObject(1 - group.rank);
      }),
      { code: 'ERR_DIST_DEADLOCK' },
    ));
});

test('mock timers', async ({ mock }) => {
  mock.timers.enable();
  const late = (group) => group.recvObject(group.rank, { timeout: 10 }).catch(({ code }) => code);
  assert.deepEqual(await runLocal(1, late), ['ERR_DIST_TIMEOUT']);
  assert.deepEqual(await means(2), [1, 1]);
});
