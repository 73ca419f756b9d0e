// Each launcher gets a host of its own, so that it can use its default ports and reach nothing else.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacksCommand, lacksTorch, python } from '../harness/prerequisites.js';
import { allranks, expectJob, runOn, worker, workerFile } from './job.js';
import { startSlurm } from './slurm.js';

const noHosts = lacksNamespaces();

function newHost({ onTestFinished }) {
  const { hosts, destroy } = createNetwork(1);
  onTestFinished(destroy);
  return hosts[0];
}

const INHERITED = { RANK: '0', WORLD_SIZE: '1' };
const noTorch = noHosts || lacksTorch();

describe.skipIf(noHosts)('allranks run', () => {
  test('runs a script that sets a MASTER_PORT of its own, also after a restart', async (context) => {
    const flags = 'run -n 3 --max-restarts 1 --no-node env MASTER_PORT=29613'.split(' ');
    const run = await runOn(newHost(context), [...allranks, ...flags, ...worker, 'flaky']);
    expectJob([run], 3, 1);
    expect(run.stderr).toContain("the launcher's store is not at MASTER_PORT=29613");
  });

  test.skipIf(noTorch)("runs PyTorch's workers with the flag that it names to them", async (context) => {
    const host = newHost(context);
    const code = `import torch, torch.distributed as d
d.init_process_group('gloo'); x = torch.tensor([d.get_rank() + 1]); d.all_reduce(x); print(x.item()); d.destroy_process_group()`;
    const run = (flags) =>
      runOn(host, [...allranks, 'run', ...flags.split(' '), '--no-node', python, '-c', code]);
    const [refused, open] = await Promise.all([run('-n 1'), run('-n 2 --no-label --no-store-secret')]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/--no-store-secret.*\n$/) });
    expect(open, open.stderr).toMatchObject({ status: 0, stdout: '3\n3\n' });
  });
});

describe.skipIf(noHosts)('variables as launchers set them', () => {
  test("Kubeflow's make one job of two pods, with a launcher or without", async (context) => {
    const host = newHost(context);
    const pod = (command, port, node) =>
      runOn(host, command, {
        PET_NNODES: '2',
        PET_NPROC_PER_NODE: '1',
        PET_NODE_RANK: `${node}`,
        PET_MASTER_ADDR: host.address,
        PET_MASTER_PORT: port,
      });
    expectJob(
      await Promise.all([0, 1].map((node) => pod([...allranks, 'run', workerFile], '29611', node))),
      2,
    );
    expectJob(await Promise.all([0, 1].map((node) => pod(worker, '29612', node))), 2);
  });

  test("PRRTE's need WORLD_SIZE, and say so", async (context) => {
    const host = newHost(context);
    const rank = (PMIX_RANK, env) =>
      runOn(host, worker, { PMIX_RANK, PMIX_NAMESPACE: host.name, PRTE_LAUNCHED: '1', ...env });
    expect(await rank('0')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/PMIX_RANK=0.*WORLD_SIZE/),
    });
    expectJob(await Promise.all(['0', '1'].map((each) => rank(each, { WORLD_SIZE: '2' }))), 2);
  });

  test('a PMI_PORT at which nothing listens is named', async (context) => {
    const { status, stderr } = await runOn(newHost(context), worker, {
      PMI_ID: '0',
      PMI_PORT: '127.0.0.1:9',
    });
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/PMI_PORT=127.*WORLD_SIZE/),
    });
  });
});

describe.skipIf(noHosts || lacksCommand('mpiexec.hydra'))("MPICH's hydra", () => {
  test.for(['-n 2', '-pmi-port -n 2'])('runs a script unchanged with %s', async (flags, context) => {
    const command = ['mpiexec.hydra', '-hosts', 'localhost', '-iface', 'lo', ...flags.split(' '), ...worker];
    expectJob([await runOn(newHost(context), command)], 2);
  });
});

describe.skipIf(noTorch)('torchrun', () => {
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

  test('counts in place of a rank and a size that it has inherited', async (context) => {
    const run = await runOn(newHost(context), [...mpirun(), ...worker], { RANK: '0', WORLD_SIZE: '2' });
    expectJob([run], 3);
    expect(run.stderr).toMatch(/RANK=0 WORLD_SIZE=2 to be left over/);
  });

  test('makes the world inside allranks run, and leaves it to one inside itself', async (context) => {
    const host = newHost(context);
    expectJob([await runOn(host, [...allranks, 'run', '--no-node', ...mpirun(), ...worker])], 3);
    const { stdout, stderr } = await runOn(host, [...mpirun(), ...allranks, 'run', workerFile], INHERITED);
    expect(stdout.match(/rank 0 of 1 /g), stderr).toHaveLength(3);
    expect(stderr).not.toContain('world of one');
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
    expectJob([await runOn(host, ['srun', '-n', '2', ...worker], { ...env, ...INHERITED })], 2);

    // `script` gives srun a terminal, and types into it.
    const atTerminal = (command, typed = '') =>
      runOn(
        host,
        [
          'sh',
          '-c',
          '{ echo "$2"; sleep 300 2>/dev/null & } | script -qec "$1" /dev/null',
          'sh',
          command,
          typed,
        ],
        env,
      );
    const typed = await atTerminal('srun -n 2 --pty sh', `${worker.join(' ')}; exit`);
    expect(typed.stdout).toContain('rank 0 of 1 ');
    expect((await atTerminal(`srun -n 2 --pty ${worker.join(' ')}`)).stdout).toContain('rank 0 of 2 ');

    const steps = ['sh', '-ec', 'srun "$@"; echo next; srun "$@"', 'sh', ...worker];
    const run = await runOn(host, ['salloc', '-n', '2', ...steps], env);
    const outputs = run.stdout.split('next\n');
    expect(outputs, run.stderr).toHaveLength(2);
    for (const stdout of outputs) expectJob([{ ...run, stdout }], 2);
  });
});
