// Each launcher gets a host of its own, so that it can use its default ports and reach nothing else.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacksCommand, lacksTorch, python } from '../harness/prerequisites.js';
import { allranks, expectJob, runOn, worker } from './job.js';
import { startSlurm } from './slurm.js';

const noHosts = lacksNamespaces();

function newHost({ onTestFinished }) {
  const { hosts, destroy } = createNetwork(1);
  onTestFinished(destroy);
  return hosts[0];
}

describe.skipIf(noHosts || lacksTorch())('torchrun', () => {
  // What the torchrun script runs, found without knowing where pip put it.
  const torchrun = [python, '-m', 'torch.distributed.run', '--no-python', '--nproc-per-node', '3'];

  test('runs a script unchanged', async ({ onTestFinished }) => {
    expectJob([await runOn(newHost({ onTestFinished }), [...torchrun, ...worker])], 3);
  });

  test('restarts it on the same store after a rank has died', async ({ onTestFinished }) => {
    const command = [...torchrun, '--standalone', '--max-restarts', '1', ...worker, 'flaky'];
    expectJob([await runOn(newHost({ onTestFinished }), command)], 3, 1);
  });
});

describe.skipIf(noHosts || lacksCommand('mpirun'))('mpirun', () => {
  const folder = mkdtempSync(join(tmpdir(), 'mpirun-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  // One mpirun can remove a session folder that it shares, just as another makes its own inside.
  const mpirun = () => [
    'mpirun',
    ...'--allow-run-as-root --oversubscribe -n 3 --mca orte_tmpdir_base'.split(' '),
    mkdtempSync(`${folder}/`),
  ];

  test('runs a script unchanged, in two jobs at once on one host', async ({ onTestFinished }) => {
    const host = newHost({ onTestFinished });
    for (const run of await Promise.all([0, 1].map(() => runOn(host, [...mpirun(), ...worker]))))
      expectJob([run], 3);
  });

  test('runs allranks bench as its ranks', async ({ onTestFinished }) => {
    const bench = [...allranks, ...'bench --sizes 4k --seconds 0.01 --json'.split(' ')];
    const { status, stdout, stderr } = await runOn(newHost({ onTestFinished }), [...mpirun(), ...bench]);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ ranks: 3, results: [{ bytes: 4096 }] });
  });
});

describe.skipIf(noHosts || lacksCommand('slurmctld') || lacksCommand('munged'))('srun', () => {
  test('runs a script unchanged, alone and as two steps of one allocation', async ({ onTestFinished }) => {
    const host = newHost({ onTestFinished });
    const { env, stop } = await startSlurm(host);
    onTestFinished(stop);
    expectJob([await runOn(host, ['srun', '-n', '3', ...worker], env)], 3);

    const steps = ['sh', '-ec', 'srun "$@"; echo next; srun "$@"', 'sh', ...worker];
    const run = await runOn(host, ['salloc', '-n', '2', ...steps], env);
    const outputs = run.stdout.split('next\n');
    expect(outputs, run.stderr).toHaveLength(2);
    for (const stdout of outputs) expectJob([{ ...run, stdout }], 2);
  });
});
