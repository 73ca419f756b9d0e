import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Heat } from '../heat.js';

// Takes as many microseconds as a cell has bytes, and fails at the size FAIL_AT.
const contestant = `
  for (const [index, cell] of process.argv.slice(2).entries()) {
    const bytes = cell.split(':')[1];
    if (bytes === process.env.FAIL_AT) throw new Error('wrong result');
    console.log('result', index, bytes);
  }`;

function threeCells() {
  const scratch = mkdtempSync(join(tmpdir(), 'allranks-heat-'));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const env = { FAIL_AT: '', FORCE_COLOR: '0' };
  const heat = new Heat({ env, command: () => [process.execPath, '-e', contestant] }, 2);
  const rows = [8, 16, 32].map((bytes) => ({ collective: 'broadcast', bytes }));
  const column = { dtype: 'float32' };
  for (const row of rows) heat.add(row, column);
  return {
    round(failAt = '') {
      env.FAIL_AT = failAt;
      return heat.run(0.001, scratch);
    },
    times: () => rows.map((row) => heat.result(row, column)?.rounds),
  };
}

test.each([
  ['16', [[8, 8, 8], undefined, [32, 32, 32]]],
  ['32', [[8, 8, 8], [16, 16, 16], undefined]],
])('a failure at %s bytes costs that cell its times, and no other', async (size, expected) => {
  const { round, times } = threeCells();
  expect(await round()).toEqual([]);
  expect(await round(size)).toEqual([
    expect.stringMatching(`^failed .* at broadcast:${size}:[^]*wrong result`),
  ]);
  expect(await round(size)).toEqual([]);
  expect(times()).toEqual(expected);
});

test('a contestant that finishes nothing is not started again', async () => {
  const { round, times } = threeCells();
  expect(await round('8')).toHaveLength(1);
  expect(await round('8')).toEqual([]);
  expect(times()).toEqual([undefined, undefined, undefined]);
});
