import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('every row of the benchmark of runLocal gets its figures', () => {
  const command = fileURLToPath(new URL('../local.js', import.meta.url));
  const table = execFileSync(process.execPath, [command, '--ranks', '2', '--rounds', '1'], {
    encoding: 'utf8',
  });
  expect(table.match(/s (\| +\d+\.\d ){3}\|$/gm)).toHaveLength(7);
});
