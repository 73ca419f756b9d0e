import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transportStatus } from '@allranks/core';
import { afterAll, describe, expect, test } from 'vitest';
import { lacks, lacksCommand } from '../../../tests/harness/prerequisites.js';
import '../dist/index.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'mpi-'));
afterAll(() => rmSync(folder, { recursive: true }));

const FLAGS = '--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader';
const LOOPBACK = '--mca oob_tcp_if_include lo';

function mpirun(count, program, ...args) {
  const command = [
    ...`${FLAGS} ${LOOPBACK} -n ${count}`.split(' '),
    ...['--mca', 'orte_tmpdir_base', folder],
    process.execPath,
    here(program),
    ...args,
  ];
  return new Promise((resolve) => {
    execFile('mpirun', command, { timeout: 110_000 }, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, lines: stdout.trim().split('\n').sort(), stderr }),
    );
  });
}

test('says that it needs mpirun', async () => {
  expect(await transportStatus('mpi')).toMatchObject({
    available: false,
    reason: expect.stringContaining('mpirun'),
  });
});

const built = existsSync(here('../build/Release/mpi.node'));

describe.skipIf(lacksCommand('mpirun') || lacks('the addon, built with libopenmpi-dev', built))(
  'under mpirun',
  () => {
    test('passes the conformance kit', async () => {
      const { code, lines, stderr } = await mpirun(1, 'conformance.mjs');
      expect(code, stderr).toBe(0);
      expect(lines[0]).toMatch(/^\d+ cases passed$/);
    });

    test.each(['close', 'exit'])('runs collectives, and ends MPI when the ranks %s', async (ending) => {
      const { code, lines, stderr } = await mpirun(
        3,
        'collectives.mjs',
        `file://${folder}/${ending}`,
        ending,
      );
      expect(code, stderr).toBe(0);
      expect(lines).toEqual([0, 1, 2].map((rank) => `rank ${rank} of 3 finished on mpi`));
    });

    test('lets a rank that fails end the job', async () => {
      const { code, stderr } = await mpirun(2, 'collectives.mjs', `file://${folder}/crash`, 'crash');
      expect(code, stderr).toBe(7);
    });
  },
);
