import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const command = fileURLToPath(new URL('../healing.js', import.meta.url));

test('an idle grow and a run of replacements get their figures', async () => {
  const words = '--only idle,leaks --ranks 3 --replacements 2 --seconds 0.01';
  const { stdout } = await promisify(execFile)(process.execPath, [command, ...words.split(' ')]);
  const [idle, leaks] = stdout
    .split('### ')
    .slice(1)
    .map((section) => section.match(/^\|.*/gm).slice(2));
  expect(idle).toEqual(Array(4).fill(expect.stringMatching(/\d\.\d\d \(3\) \|$/)));
  expect(leaks).toEqual(Array(3).fill(expect.stringMatching(/^(\| +[\d.]+ ){5}\|$/)));
});
