import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { COMMAND } from './platforms.js';

const eventually = (check) => vi.waitFor(check, { timeout: 100_000, interval: 20 });

export function testLauncher(project) {
  /** Starts family.js, and waits until each worker and its two descendants have connected. */
  async function startFamilies(workers, flags, onTestFinished) {
    const living = new Map<string, Socket>();
    const server = createServer((socket) => {
      socket.on('error', () => {});
      socket.once('data', (name) => {
        living.set(`${name}`, socket);
        socket.on('close', () => living.delete(`${name}`));
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => {
      for (const socket of living.values()) socket.destroy();
      server.close();
    });
    const { port } = server.address() as AddressInfo;
    const run = project.start([COMMAND, 'run', '-n', `${workers}`, ...flags, 'family.js', `${port}`]);
    await eventually(() => expect(living.size, run.output()).toBe(3 * workers));
    const expectLiving = (names) => eventually(() => expect([...living.keys()].sort()).toEqual(names));
    return { run, living, expectLiving };
  }

  test.concurrent("ends one worker's orphans, and the other trees when it is killed", async (context) => {
    const { run, living, expectLiving } = await startFamilies(
      2,
      ['--max-failures', '1'],
      context.onTestFinished,
    );
    living.get('0 worker').write('3');
    await eventually(() => expect(run.output()).toMatch(/rank 0 .* code 3\. The others go on/));
    await expectLiving(['1 detached', '1 shell', '1 worker']);
    run.child.kill('SIGKILL');
    await expectLiving([]);
  });

  test.concurrent('ends all trees when a worker crashes, and names its code', async (context) => {
    const { run, living, expectLiving } = await startFamilies(2, [], context.onTestFinished);
    living.get('1 worker').write(`${0xc0000005}`);
    const { code, output } = await run.ended;
    expect(output).toMatch(/First failure: rank 1 .* exited with code 0xC0000005/);
    expect(code).not.toBe(0);
    await expectLiving([]);
  });

  // Only wine makes a Ctrl-C of a signal.
  test.runIf(process.platform !== 'win32').concurrent('ends the trees after Ctrl-C', async (context) => {
    const { run, expectLiving } = await startFamilies(1, ['--stop-timeout', '0.1'], context.onTestFinished);
    run.child.kill('SIGINT');
    expect(await run.ended).toMatchObject({ code: 130, output: 'allranks: stopped by SIGINT.\n' });
    await expectLiving([]);
  });

  test.concurrent('takes paths with drives and spaces, for scripts, logs and traces', async () => {
    const [logs, traces] = ['the logs', 'the traces'].map((name) => project.pathOf(name));
    const words = ['a b', 'c"d', 'é\\'];
    const flags = ['-n', '2', '--log-dir', logs, '--rdzv-id', 'a*b:c'];
    await project.allranks(['run', ...flags, project.pathOf('arguments.js'), ...words], {
      ALLRANKS_TRACE: traces,
    });
    const [run] = readdirSync(join(project.path, 'the logs'));
    const log = readFileSync(join(project.path, 'the logs', run, 'attempt_0', '1', 'stdout.log'), 'utf8');
    expect(JSON.parse(log)).toEqual(words);
    expect(await project.allranks(['trace', traces])).toContain('Wrote trace.json from 2 files');
  });

  test.concurrent('runs a .cmd file by its bare name, with its arguments unchanged', async () => {
    mkdirSync(join(project.path, 'some tools'));
    writeFileSync(join(project.path, 'some tools', 'tool.cmd'), '@%NODE% arguments.js %*\r\n@exit /b 7\r\n');
    const words = ['a b', 'c"d', 'x&y|z', '', 'e f\\', '^!'];
    const env = { NODE: `"${(await project.node(['-p', 'process.execPath'])).trim()}"` };
    const command = [COMMAND, 'run', '--no-label', '--no-node', 'some tools\\tool', ...words];
    const { code, output } = await project.start(command, env).ended;
    expect(JSON.parse(output.split('\n')[0])).toEqual(words);
    expect(code).toBe(7);
  });
}
