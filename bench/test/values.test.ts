import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const command = fileURLToPath(new URL('../values.js', import.meta.url));
const values = (words) => promisify(execFile)(process.execPath, [command, ...words.split(' ')]);

test('every call gets its figures', async () => {
  const { stdout } = await values('--mebibytes 1 --rows 10 --rounds 1 --backends tcp');
  expect(stdout.match(/^\| +all\w+Object \| +tcp (\| +[\d.,]+ ){3}\|$/gm)).toHaveLength(2);
  expect(stdout.match(/^\| +\d+ \| +2\^\d+ \| +[\d.,]+ \|$/gm)).toHaveLength(3);
});

test('a count that is none is refused', async () => {
  await expect(values('--rows many')).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Usage:'),
  });
});
