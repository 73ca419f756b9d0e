import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const command = fileURLToPath(new URL('../backlog.js', import.meta.url));
const backlog = (words) => promisify(execFile)(process.execPath, [command, ...words.split(' ')]);

test('every pattern and every load gets its figures on both executors', async () => {
  const { stdout, stderr } = await backlog('--count 5 --rounds 1 --seconds 0.005');
  expect(stderr).toBe('');
  const [growth, isolation] = stdout
    .split('### ')
    .slice(1)
    .map((section) => section.split('\n').filter((line) => line.startsWith('|')));
  expect(growth[0]).toMatch(/tcp: ms for n .* unix: ms for n /);
  expect(growth.slice(2)).toEqual(Array(14).fill(expect.stringMatching(/^\|[^|]+(\| +[\d.,]+ ){6}\|$/)));
  expect(isolation.slice(2)).toEqual(Array(3).fill(expect.stringMatching(/^\|[^|]+(\| +[\d.,]+ ){4}\|$/)));
  expect(stdout).toMatch(/1,000 receives .* for [\d.,]+ ms on tcp and [\d.,]+ ms on unix/);
});

test.each(['--count 0', '--rounds 1.5', '--seconds soon', '--ranks 3'])('%s is refused', async (words) => {
  await expect(backlog(words)).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining('Usage:') });
});
