import { execFile } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { lacks, lacksCommand, lacksTorch, succeeds } from '../../tests/harness/prerequisites.js';
import { writePage } from '../page.js';
import { selectSuites } from '../suites.js';
import { score, table, verdict } from '../tables.js';

const command = fileURLToPath(new URL('../run.js', import.meta.url));
const bench = (words) =>
  promisify(execFile)(process.execPath, [command, ...`--rounds 1 --seconds 0.002 ${words}`.split(' ')]);

const hasGloo = succeeds('sh', '-c', 'echo "#include <gloo/config.h>" | c++ -E -x c++ -');
const noPeers = lacksCommand('mpicxx') || lacks('libgloo-dev', hasGloo) || lacksTorch();

test.skipIf(noPeers)('every contestant runs and checks its cells', { timeout: 300_000 }, async () => {
  const { stdout, stderr } = await bench('--suite tcp-2,collectives,tls --sizes 4k --json');
  expect(stderr).toBe('');
  const { suites } = JSON.parse(stdout);
  expect(suites.map(({ rows }) => [rows.length, ...Object.keys(rows[0].times)])).toEqual([
    [1, 'allranks', 'Open MPI', 'Gloo', 'torch'],
    [1, 'tls', 'Gloo'],
    [6, 'allranks', 'Open MPI', 'Gloo', 'torch'],
    [10, 'allranks', 'Open MPI'],
  ]);
  for (const { ratios } of suites.flatMap(({ rows }) => rows)) {
    for (const { value } of ratios) expect(value).toBeGreaterThan(0);
  }
});

test('a missing peer is named and skipped', async () => {
  const { stdout, stderr } = await bench(
    '--suite tcp-2 --sizes 8 --contestants allranks,torch --python /no/python',
  );
  expect(stderr).toMatch(/Skipping torch, which needs a Python with torch/);
  expect(stdout).toMatch(/\| size \| allranks µs \|/);
});

test('misses are marked, and the page takes new results in place of the old', ({ onTestFinished }) => {
  const [suite] = selectSuites({ suite: ['shm-2'], contestants: ['shm', 'mpi-shm'] });
  const scored = [score(suite, (_, { contestant }) => ({ median: contestant === 'shm' ? 9 : 10 }))];
  expect(verdict(scored)).toBe('Targets: 4 met, 2 missed.');
  expect(table(scored[0])).toMatch(/64 KiB \| +9\.00 \| +10\.0 \| \*\*miss\*\* 0\.90 \(0\.6\) \|/);

  const folder = mkdtempSync(join(tmpdir(), 'allranks-page-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyFileSync(new URL('../../docs/performance.md', import.meta.url), join(folder, 'performance.md'));
  for (const report of ['earlier figures', 'later figures']) writePage(folder, report, scored);
  const page = readFileSync(join(folder, 'performance.md'), 'utf8');
  expect(page).toMatch(/bench:start.*later figures.*bench:end.*## Method/s);
  expect(page).not.toContain('earlier figures');
  expect(readFileSync(join(folder, 'performance.svg'), 'utf8').match(/<circle /g)).toHaveLength(6);
});
