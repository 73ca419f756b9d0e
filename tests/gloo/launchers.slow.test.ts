// Each launcher gets hosts of its own, so that torch can listen where it likes.
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { lacksTorch, python } from '../harness/prerequisites.js';
import { allranks, expectJob, runOn, workerFile } from '../launch/job.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const pythonWorker = path('worker.py');
const run = [...allranks, 'run', '--backend', 'gloo', '--python', python];

async function newHosts(count = 1) {
  const { hosts, destroy } = createNetwork(count);
  onTestFinished(destroy);
  await vi.waitFor(() => expect(hosts.every((host) => host.isUp())).toBe(true), 30_000);
  return hosts;
}

describe.skipIf(lacksNamespaces() || lacksTorch())('a job of both kinds', () => {
  test('starts by allranks run, and again after a failure, which is blamed on the right rank', async () => {
    const [host] = await newHosts();
    const flags = ['-n', '3', '--max-restarts', '1', '--rank-script', `1=${pythonWorker}`];
    const outcome = await runOn(host, [...run, ...flags, workerFile, 'flaky']);
    expectJob([outcome], 3, 1);
    expect(outcome.stderr).toMatch(/rank 2 .* exited with code 9\. Restart 1/);
  });

  test('starts by allranks run on two hosts, one for each kind', async () => {
    const hosts = await newHosts(2);
    const node = (rank, script) => {
      const flags = `--nnodes 2 --node-rank ${rank} --master-addr ${hosts[0].address} --max-restarts 1`.split(
        ' ',
      );
      return runOn(
        hosts[rank],
        [...run, ...flags, script, 'flaky'],
        rank ? { GLOO_SOCKET_IFNAME: 'eth0' } : {},
      );
    };
    expectJob(await Promise.all([node(0, workerFile), node(1, pythonWorker)]), 2, 1);
  });

  test('starts by torchrun', async () => {
    const [host] = await newHosts();
    const torchrun = [python, '-m', 'torch.distributed.run', '--nproc-per-node', '3', '--no-python'];
    const either = `if [ $RANK = 1 ]; then exec ${python} ${pythonWorker}; else exec ${process.execPath} ${workerFile}; fi`;
    expectJob([await runOn(host, [...torchrun, 'sh', '-c', either], { ALLRANKS_BACKEND: 'gloo' })], 3);
  });

  test('learns to balance a pole, in the example', async () => {
    const [host] = await newHosts();
    const [learner, actor] = ['learner.py', 'actor.js'].map((name) =>
      path(`../../examples/cartpole/${name}`),
    );
    const command = [...allranks, 'run', '-n', '3', '--rank-script', `0=${learner}`, actor];
    const { status, stdout, stderr } = await runOn(host, command, { PYTHON_EXEC: python });
    expect(status, stderr).toBe(0);
    const steps = Array.from(stdout.matchAll(/stays up for (\d+) steps/g), ([, count]) => Number(count));
    expect(steps[0]).toBeLessThan(50);
    expect(steps.at(-1)).toBeGreaterThanOrEqual(475);
  });
});
