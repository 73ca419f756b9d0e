import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { allranks, expectJob, runOn, workerFile } from './job.js';

describe.skipIf(lacksNamespaces())('allranks run on two hosts', () => {
  let network = { hosts: [], destroy() {} };
  beforeEach(() => {
    network = createNetwork(2);
  });
  afterEach(() => network.destroy());

  function launch(flags, script, env = {}) {
    const { hosts } = network;
    const common = `run --nnodes 2 --master-addr ${hosts[0].address} ${flags}`.split(' ');
    return hosts.map((host, node) =>
      runOn(host, [...allranks, ...common, `--node-rank=${node}`, ...script], env),
    );
  }

  test('restarts both when a rank dies, and sums over the network', async () => {
    const runs = await Promise.all(
      launch('-n 2 --max-restarts 1', [workerFile, 'flaky'], { ALLRANKS_SECRET: 's3' }),
    );
    expectJob(runs, 4, 1);
    for (const { stderr } of runs) expect(stderr).toMatch(/allranks: rank 3 .* code 9\. Restart 1 of 1/);
    expect(network.hosts[1].traffic().sent).toBeGreaterThan(50_000 * 8);
  });

  test('ends on both when the link between them is cut', async () => {
    const runs = launch('--heartbeat-timeout 4 --no-node', ['sleep', '1000']);
    // Launchers talk this much only once they have met.
    await expect.poll(() => network.hosts[1].traffic().sent, { timeout: 60_000 }).toBeGreaterThan(8000);
    network.hosts[1].cut();
    for (const [node, { status, stderr }] of (await Promise.all(runs)).entries()) {
      expect(stderr).toContain(`launcher of node ${1 - node}`);
      expect(status).toBe(1);
    }
  });

  test("runs the Kubernetes example's arguments, with hosts in place of pods", async () => {
    const manifest = readFileSync(new URL('../../examples/kubernetes/job.yaml', import.meta.url), 'utf8');
    const [, completions] = /completions: (\d+)/.exec(manifest);
    const flags = [...manifest.matchAll(/^ +- (--\S+)$/gm)].map(([, flag]) => flag);
    const runs = network.hosts.map((host, index) => {
      const expanded = flags.map((flag) =>
        flag.replace('$(NODE_RANK)', `${index}`).replace('train-0.train', network.hosts[0].address),
      );
      return runOn(host, [...allranks, 'run', ...expanded, workerFile]);
    });
    expectJob(await Promise.all(runs), 2 * Number(completions));
  });
});
