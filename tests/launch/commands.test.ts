// `allranks bench` and `allranks doctor`, which need the transports.
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createNetwork, lacksNamespaces } from '../harness/namespaces.js';
import { allranks, runOn } from './job.js';

const bench = (words) =>
  promisify(execFile)(allranks[0], [allranks[1], 'bench', '--seconds', '0.002', ...words.split(' ')]);
const EVERY =
  'allReduce,reduce,broadcast,allGather,gather,scatter,reduceScatter,allToAll,scan,barrier,pingPong';

describe('allranks bench', () => {
  test.for([2, 3])('measures and checks every collective on %i ranks', async (ranks) => {
    const { stdout } = await bench(
      `-n ${ranks} --collective ${EVERY} --dtype float32,bfloat16,int8 --sizes 6000 --json`,
    );
    const report = JSON.parse(stdout);
    expect(report).toMatchObject({ version: 1, ranks });
    expect([...new Set(report.results.map(({ collective }) => collective))].join()).toBe(EVERY);
    const [{ medianMicroseconds, p99Microseconds, busBytesPerSecond }] = report.results;
    expect(p99Microseconds).toBeGreaterThan(0);
    expect((busBytesPerSecond * medianMicroseconds) / 1e6).toBeCloseTo(ranks === 2 ? 6000 : 8000);
  });

  test('prints a table', async () => {
    const { stdout } = await bench(
      '--backend tcp --dtype float16,complex128,uint64 --algorithm ring --sizes 0,64k',
    );
    expect(stdout).toMatch(/^2 ranks on tcp\ncollective +dtype +size +median µs +p99 µs +bus GB\/s\n/);
    expect(stdout.match(/^allReduce +\w+ +(0 B|64 KiB)( +[\d.,]+){3}$/gm)).toHaveLength(6);
  });

  test.for([
    ['--algorithm guess', /guess/],
    ['--backend pigeon', /pigeon.*not installed/],
    ['--sizes 4x', /list of sizes/],
    ['--collective allreduc', /not one of allReduce/],
  ])('refuses %s', async ([flags, message]) => {
    await expect(bench(flags)).rejects.toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});

describe.skipIf(lacksNamespaces())('allranks doctor', () => {
  async function doctor(flags, env) {
    const { hosts, destroy } = createNetwork(1);
    return runOn(hosts[0], [...allranks, 'doctor', ...flags], env).finally(destroy);
  }

  test("reports what works, this host's address, and why the rest does not", async () => {
    const { status, stdout } = await doctor(['--json', '--master-addr', '10.77.0.1'], {
      ALLRANKS_SECRET: 'hush',
    });
    const report = JSON.parse(stdout);
    expect(report.problems).toEqual([]);
    expect(status).toBe(0);
    expect(stdout).not.toContain('hush');
    expect(report.cpu.cores).toBe(availableParallelism());
    expect(report.limits.openFiles).toMatch(/^\d+$/);
    expect(report.interfaces.find(({ name }) => name === 'eth0').addresses).toContain('10.77.0.1/24');
    expect(Object.fromEntries(report.transports.map((each) => [each.name, each]))).toMatchObject({
      shm: { state: 'works' },
      tcp: { state: 'works', address: expect.stringContaining('10.77.0.1:') },
      uv: { state: 'works' },
      tls: { state: 'unconfigured', reason: expect.stringContaining('ALLRANKS_TLS_') },
    });
  });

  test('fails, and says why, when the chosen backend cannot work', async () => {
    const { status, stdout } = await doctor([], { ALLRANKS_BACKEND: 'tcp', ALLRANKS_SOCKET_IFNAME: 'ib9' });
    expect(stdout).toMatch(/tcp +unconfigured: .*ib9/);
    expect(stdout).toMatch(/Problem: ALLRANKS_BACKEND asks for tcp/);
    expect(status).toBe(1);
  });
});
