// runLocal as users meet it: under test runners and a debugger, in processes that can load no binary.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { attach } from '../harness/inspector.js';
import { lacks } from '../harness/prerequisites.js';
import { cleanEnv, nodeBinary } from '../harness/ranks.js';

const PROGRAMS = fileURLToPath(new URL('programs', import.meta.url));
const VITEST = fileURLToPath(new URL('vitest.mjs', import.meta.resolve('vitest/package.json')));
/** `init` would refuse each of these. */
const LAUNCHER = {
  RANK: '9',
  WORLD_SIZE: '3',
  ALLRANKS_BACKEND: 'nonesuch',
  ALLRANKS_STORE: 'nowhere',
  ALLRANKS_LATE: 'perhaps',
  ALLRANKS_HEARTBEAT_TIMEOUT: '0',
};

const installed = (major) => `${process.env.ALLRANKS_TEST_NODES}/${major}/node_modules/node/bin/node`;
// The newest keeps a context in another way than the oldest.
const hasNewest = !lacks('Node.js 26 (set ALLRANKS_TEST_NODES as .ci/run does)', existsSync(installed(26)));
const NODES = [['this Node.js', nodeBinary], ...(hasNewest ? [['Node.js 26', installed(26)]] : [])];

function start({ onTestFinished }, node, ...args) {
  const env = { ...cleanEnv(), ...LAUNCHER, NO_COLOR: '1' };
  const child = spawn(node, args, { cwd: PROGRAMS, env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const program = { output: '', status: once(child, 'close').then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      program.output += text;
    });
  }
  return program;
}

describe.concurrent.each(NODES)('on %s', (_, node) => {
  test('node --test passes, and its coverage has the lines of every rank', async (context) => {
    const flags = ['--no-addons', '--test', '--experimental-test-coverage', '--test-reporter=tap'];
    const program = start(context, node, ...flags, 'under-node.js');
    expect(await program.status, program.output).toBe(0);
    expect(program.output).toMatch(/^# pass 4$/m);
    expect(program.output).toMatch(/mean\.js .*\| 9-10$/m);
  });

  test('a failed run leaves no hook, and nothing that holds the process', async (context) => {
    const program = start(context, node, '--no-addons', 'leaves-nothing.js');
    expect([await program.status, program.output]).toEqual([0, 'ended\n']);
  });

  test('a pause in a debugger is no timeout and no deadlock', async (context) => {
    const program = start(context, node, '--no-addons', '--inspect-brk=127.0.0.1:0', 'paused.js');
    const debuggerAt = async (pattern) => {
      await context.expect.poll(() => program.output, { timeout: 60_000 }).toMatch(pattern);
      const post = await attach(pattern.exec(program.output)[1]);
      await post('Debugger.enable');
      await post('Runtime.runIfWaitingForDebugger', { until: 'Debugger.paused' });
      return post;
    };
    const secretAt = async (post, { callFrames: [{ callFrameId }] }) =>
      (await post('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'secret' })).result.value;

    const first = await debuggerAt(/listening on (ws:\S+)\n/);
    const lines = readFileSync(join(PROGRAMS, 'paused.js'), 'utf8').split('\n');
    const lineNumber = lines.findIndex((line) => line.endsWith('the breakpoint'));
    await first('Debugger.setBreakpointByUrl', { urlRegex: 'paused\\.js$', lineNumber });
    expect(await secretAt(first, await first('Debugger.resume', { until: 'Debugger.paused' }))).toBe(100);
    await sleep(2500);
    first('Debugger.resume');

    const second = await debuggerAt(/rank 1\] waiting for a debugger.*attach to (ws:\S+)\n/);
    expect(await secretAt(second, await second('Debugger.stepOut', { until: 'Debugger.paused' }))).toBe(101);
    second('Debugger.resume');
    expect(await program.status, program.output).toBe(0);
    expect(program.output).toMatch(/^201,201$/m);
  });
});

test.concurrent("vitest shows a rank's diff, a deadlock's lines and the coverage of every rank", async (context) => {
  const reports = mkdtempSync(join(tmpdir(), 'allranks-coverage-'));
  context.onTestFinished(() => rmSync(reports, { recursive: true, force: true }));
  const coverage = [
    'enabled',
    'reportOnFailure',
    'reporter=text',
    'include=mean.js',
    `reportsDirectory=${reports}`,
  ];
  const flags = [
    '--config=vitest.config.js',
    '--execArgv=--no-addons',
    ...coverage.map((each) => `--coverage.${each}`),
  ];
  const program = start(context, nodeBinary, VITEST, 'run', ...flags);
  expect(await program.status, program.output).toBe(1);
  const { output } = program;
  expect(output).toMatch(/Tests +2 failed \| 1 passed/);
  expect(output).toMatch(/- +"rank": 5,\n\+ +"rank": 1,/);
  expect(output).toMatch(/rank 1 waits for recvObject\(from rank 0, tag 0\)/);
  expect(output).toMatch(/rank 1 under-vitest\.spec\.js:18:5/);
  expect(output).toMatch(/mean\.js .*\| 9 *$/m);
  expect(output).not.toMatch('Unhandled');
});
