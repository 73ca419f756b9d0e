import { afterAll, expect, test } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { freePort } from '../harness/ports.js';
import { expectedSums, sumsIn } from '../packaging/project.js';
import { COMMAND } from './platforms.js';

/** What every platform's binaries must pass, in a project of `installedFor`. */
export function testBinaries(project) {
  const { platform } = project;
  const isLinux = platform.startsWith('linux');
  const transports = isLinux ? ['shm', 'tcp', 'tls', 'uv'] : ['uv', 'net'];
  const automatic = isLinux ? 'shm,tcp' : 'uv';

  let certificates: ReturnType<typeof createCertificates> | undefined;
  afterAll(() => certificates?.remove());

  function environmentOf(backend) {
    if (backend !== 'tls') return { ALLRANKS_BACKEND: backend };
    certificates = createCertificates();
    return {
      ALLRANKS_BACKEND: backend,
      ...tlsEnvironment(certificates.issue('rank', certificates.authority('root'))),
    };
  }

  test.runIf(platform === 'linux-x64')('run on glibc 2.28', async () => {
    const version = await project.node(['-p', 'process.report.getReport().header.glibcVersionRuntime']);
    expect(version.trim()).toBe('2.28');
  });

  test.runIf(!isLinux)('are named by the doctor, who also says why none is loaded', async () => {
    const engine = project.pathOf('node_modules', '@allranks', `engine-${platform}`, 'engine.node');
    const { binaries, problems } = JSON.parse(await project.allranks(['doctor', '--json']));
    expect([binaries[0], problems]).toEqual([{ name: 'engine', path: engine }, []]);
    expect(await project.node(['--no-addons', COMMAND, 'doctor'])).toMatch(/engine +none: .* --no-addons/);
  });

  test('run the main job', async () => {
    const output = await project.allranks(['run', '-n', '4', 'allreduce.js']);
    expect(
      output.match(/over \S+ the sum .* elements are right/g)?.map((line) => line.split(':')[0]),
    ).toEqual(Array(4).fill(`over ${automatic}`));
  });

  test('go on with shrink when a rank is killed', async () => {
    const output = await project.allranks(['run', '-n', '3', '--max-failures', '1', 'recovery.js']);
    expect(output).toContain('ranks 1, 2 go on from step 100');
    expect(output.match(/learned .*/g)).toEqual(Array(2).fill('learned y = 3.000 x + 2.000'));
  });

  test.concurrent.each(transports)('pass the conformance suite on %s', async (backend) => {
    expect(await project.node(['conform.js'], environmentOf(backend))).toMatch(/^\d\d+ cases passed/);
  });

  test("have kernels that give the bits of this machine's own build", async () => {
    const [set, ...digests] = (await project.node(['kernels.js'])).trim().split('\n');
    expect(set).toMatch(platform.endsWith('arm64') ? /^neon$/ : /^avx/);
    const [, ...expected] = (await project.here(['kernels.js'])).trim().split('\n');
    expect(digests.length).toBeGreaterThan(100);
    expect(digests).toEqual(expected);
  });

  test('hold the memory of an array that is transferred, and then let go of it', async () => {
    const output = await project.node(['--expose-gc', 'held-memory.js']);
    expect(JSON.parse(output)).toEqual({ needsCopies: false, held: true, arrived: true, freed: true });
  });

  test.runIf(isLinux)("pass the collectives suite in one job with this machine's own build", async () => {
    const meeting = { WORLD_SIZE: '2', MASTER_ADDR: '127.0.0.1', MASTER_PORT: `${await freePort()}` };
    const [output] = await Promise.all([
      project.here(['run-cases.js'], { ...meeting, RANK: '0' }),
      project.node(['run-cases.js'], { ...meeting, RANK: '1' }),
    ]);
    expect(output).toMatch(/\d\d+ cases passed on 2 ranks over shm,tcp/);
  });

  test.runIf(!isLinux)('pass the collectives suite', async () => {
    const output = await project.allranks(['run', '-n', '2', 'run-cases.js']);
    expect(output).toMatch(/\d\d+ cases passed on 2 ranks over uv/);
  });

  test.runIf(!isLinux)('use no CPU while a group is idle', async () => {
    const output = await project.allranks(['run', '-n', '2', 'idle.js']);
    const shares = output.match(/(?<=idle over uv: ).*/g).map(Number);
    expect(shares).toHaveLength(2);
    expect(Math.max(...shares)).toBeLessThan(0.005);
  });

  test.runIf(!isLinux)('meet through a file:// URL', async () => {
    const path = project.pathOf('the store é.bin');
    const outputs = await Promise.all(
      ['0', '1'].map((rank) => project.node(['through-a-file.js', path, rank])),
    );
    expect(sumsIn(outputs.join(''))).toEqual(expectedSums(2, 'uv'));
  });
}
