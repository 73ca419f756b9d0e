import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { lacksCommand } from '../../tests/harness/prerequisites.js';

const command = fileURLToPath(new URL('../healing.js', import.meta.url));

test.skipIf(lacksCommand('redis-server'))('every job gets its figures', async () => {
  const words = '--only kill,idle,leaks --ranks 3 --kills 1 --replacements 2 --seconds 0.01';
  const { stdout } = await promisify(execFile)(process.execPath, [command, ...words.split(' ')]);
  const [kills, idle, leaks] = stdout
    .split('### ')
    .slice(1)
    .map((section) => section.match(/^\|.*/gm).slice(2));
  expect(kills).toEqual(
    Array(6).fill(expect.stringMatching(/runElastic[^|]+(\|[^|]*[1-9][\d.,]* \([\d.,]+\) ){3}\|$/)),
  );
  expect(idle).toEqual(Array(4).fill(expect.stringMatching(/\d\.\d\d \(3\) \|$/)));
  expect(leaks).toEqual(Array(3).fill(expect.stringMatching(/^(\| +[\d.]+ ){5}\|$/)));
});
