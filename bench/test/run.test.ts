import { execFile } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { lacks, lacksCommand, lacksTorch, succeeds } from '../../tests/harness/prerequisites.js';
import { hasCachedMpis } from '../mpi.js';
import { writePage } from '../page.js';
import { selectSuites } from '../suites.js';
import { score, table, verdict } from '../tables.js';

const command = fileURLToPath(new URL('../run.js', import.meta.url));
const bench = (words, env = process.env) =>
  promisify(execFile)(process.execPath, [command, ...`--rounds 1 --seconds 0.002 ${words}`.split(' ')], {
    env,
  });

const hasGloo = succeeds('sh', '-c', 'echo "#include <gloo/config.h>" | c++ -E -x c++ -');
const noPeers = lacksCommand('mpicxx') || lacks('libgloo-dev', hasGloo) || lacksTorch();

/** Runs quickly, and gives each suite's number of rows and its columns. Every column must have all its times. */
async function shapes(words) {
  const { stdout, stderr } = await bench(`${words} --json`);
  expect(stderr).toBe('');
  const { suites } = JSON.parse(stdout);
  return suites.map(({ rows }) => {
    for (const { times } of rows)
      for (const { median } of Object.values(times)) expect(median).toBeGreaterThan(0);
    return [rows.length, ...Object.keys(rows[0].times)];
  });
}

test.skipIf(noPeers)('the contestants run and check their cells', { timeout: 300_000 }, async () => {
  const names = 'allranks,prepared,system,gloo,torch,mixed';
  expect(await shapes(`--suite tcp-2,mixed-2,collectives,tls --sizes 8k --contestants ${names}`)).toEqual([
    [2, 'allranks', 'Open MPI', 'Gloo', 'torch'],
    [1, 'mixed', 'no binary', 'torch'],
    [1, 'tls', 'Gloo'],
    [6, 'allranks', 'Open MPI', 'Gloo', 'torch'],
    [10, 'allranks', 'prepared', 'Open MPI'],
  ]);
});

const noNewMpis = lacks("conda-forge's Open MPI and MPICH (see CONTRIBUTING.md)", hasCachedMpis());

test.skipIf(noNewMpis)('so do the newest MPIs, on both transports', { timeout: 300_000 }, async () => {
  expect(await shapes('--suite shm-2,tcp-2 --sizes 8k --contestants openmpi5,mpich')).toEqual(
    Array(2).fill([2, 'Open MPI 5', 'UCC', 'MPICH']),
  );
});

test.skipIf(availableParallelism() < 2)('the floor sums rightly', { timeout: 60_000 }, async () => {
  expect(await shapes('--suite shm-2 --sizes 8k,300004 --contestants floor')).toEqual([[3, 'floor']]);
});

test('a missing peer is named and skipped', async () => {
  const { stdout, stderr } = await bench(
    '--suite tcp-2 --sizes 8 --contestants allranks,torch,mpich --python /no/python',
    { ...process.env, XDG_CACHE_HOME: '/no/cache' },
  );
  expect(stderr).toMatch(/Skipping torch, which needs a Python with torch/);
  expect(stderr).toMatch(/Skipping mpich-tcp, which needs conda-forge's mpich/);
  expect(stdout).toMatch(/\| size \| allranks \|/);
});

test('misses against the best peer are marked, and the page takes new results', ({ onTestFinished }) => {
  const contestants = ['shm', 'openmpi-shm', 'mpich-shm'];
  const time = ({ bytes }, name) =>
    ({ shm: 9, 'openmpi-shm': 20, 'mpich-shm': bytes <= 65536 ? 10 : 30 })[name];
  const scored = selectSuites({ suite: ['shm-2', 'collectives-shm'], contestants }).map((suite) =>
    score(suite, (row, { contestant }) => ({
      median: time(row, contestant) * (contestant === 'shm' && row.collective === 'scan' ? 2 : 1),
    })),
  );
  expect(verdict(scored)).toBe('Targets: 32 met, 2 missed.');
  expect(table(scored[0])).toMatch(/64 KiB \| +9\.00 \| +20\.0 \| +10\.0 \| \*\*miss\*\* 0\.90 \(0\.6\) \|/);
  expect(table(scored[0])).toMatch(/ 1 MiB \| +9\.00 \| +20\.0 \| +30\.0 \| +0\.45 \(0\.7\) \|/);

  const folder = mkdtempSync(join(tmpdir(), 'allranks-page-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyFileSync(new URL('../../docs/performance.md', import.meta.url), join(folder, 'performance.md'));
  for (const report of ['earlier figures', 'later figures']) writePage(folder, report, scored);
  const page = readFileSync(join(folder, 'performance.md'), 'utf8');
  expect(page).toMatch(/bench:start.*later figures.*bench:end.*## Method/s);
  expect(page).not.toContain('earlier figures');
  expect(page).toMatch(/\(excerpt\)\n\n.*\n.*\n\| +scan \| 64 KiB \| +18\.0 \| +10\.0 \| \*\*miss.*\n\n/);
  const charts = [...page.matchAll(/^!\[.+\]\((charts\/.+)\)$/gm)].map(([, file]) => file);
  expect(charts).toEqual(['charts/allreduce-shm-2.svg']);
  expect(readFileSync(join(folder, charts[0]), 'utf8').match(/<circle /g)).toHaveLength(6);
});
