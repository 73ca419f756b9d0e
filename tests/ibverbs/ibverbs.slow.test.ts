import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks, succeeds } from '../harness/prerequisites.ts';

const here = fileURLToPath(new URL('.', import.meta.url));
const softRoce = join(here, '../../tools/soft-roce');

function run(command, args, env = {}) {
  return new Promise((resolve) => {
    const options = { cwd: here, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    execFile(command, args, options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

function compileLinkTest(program) {
  const native = join(here, '../../packages/transport-ibverbs/native');
  const sources = readdirSync(native).filter((name) => name.endsWith('.cc') && name !== 'addon.cc');
  return run(process.env.CXX ?? 'c++', [
    ...['-std=c++20', '-g1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'],
    ...['-I', native, '-I', join(here, '../../packages/engine/include')],
    ...sources.flatMap((name) => ['-include', join(native, name)]),
    ...['link-test.cc', '-o', program, '-ldl'],
  ]);
}

const unavailable =
  lacks('libibverbs-dev', existsSync('/usr/include/infiniband/verbs.h')) ||
  lacks('the packages that `tools/soft-roce --check` names', succeeds(softRoce, '--check'));

describe.skipIf(unavailable)('on Soft-RoCE', () => {
  let folder = '';
  let guest = { status: 0, stdout: '', stderr: '' };
  const part = (name) => guest.stdout.split(`=== ${name}\n`)[1]?.split('===')[0] ?? guest.stderr;

  // Emulation is slow, so everything shares one boot.
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'allranks ibverbs '));
    const program = join(folder, 'link-test');
    expect(await compileLinkTest(program)).toMatchObject({ status: 0 });
    const script = `
      echo === guest; pwd; echo "$ALLRANKS_TEST_WORDS"; touch "$1.written" && echo to stderr >&2
      echo === link; "$1" 2>&1; echo "status $?"
      echo === suite; "$2" --test-reporter=tap suite.mjs 2>&1; echo "status $?"
      exit 42`;
    const command = ['--timeout', '900', 'sh', '-c', script, 'sh', program, process.execPath];
    guest = await run(softRoce, command, { ALLRANKS_TEST_WORDS: `it's "$two" words`, NODE_OPTIONS: '' });
  }, 1_200_000);

  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('soft-roce passes on the folder, environment, output and status, and discards what is written', () => {
    expect(part('guest')).toBe(`${here.slice(0, -1)}\nit's "$two" words\n`);
    expect(guest).toMatchObject({ status: 42, stderr: expect.stringContaining('to stderr\n') });
    expect(readdirSync(folder)).toEqual(['link-test']);
  });

  test('soft-roce stops a guest at its time limit', async () => {
    expect(await run(softRoce, ['--timeout', '1', 'sleep', '1000'])).toMatchObject({
      status: 124,
      stderr: expect.stringContaining('stopped the guest after 1 s'),
    });
  });

  test('soft-roce names the packages that are missing', async () => {
    const emptyDatabase = { DPKG_ADMINDIR: folder };
    expect(await run(softRoce, ['true'], emptyDatabase)).toMatchObject({
      status: 125,
      stderr: expect.stringContaining('apt-get install qemu-system-x86 busybox-static'),
    });
  });

  test('the link keeps its contract under ASan and UBSan', () => {
    expect(part('link')).toMatch(/^(ok \w+\n)+status 0\n$/);
  });

  test.each(['conformance', 'collectives', 'registrations', 'the choice of a port'])('%s', (topic) => {
    const report =
      part('suite')
        .split(/^# Subtest: /m)
        .find((text) => text.startsWith(topic)) ?? part('suite');
    expect(report, report).toMatch(new RegExp(`^ok \\d+ - ${topic}$`, 'm'));
    expect(report).not.toContain('# SKIP');
  });

  test('the suite exits by itself', () => {
    expect(part('suite').slice(-400)).toMatch(/status 0\n$/);
  });
});
