import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  allEnd,
  allranks,
  cli,
  eventually,
  folder,
  isRunning,
  PIDS,
  script,
  sortedLines,
  start,
  stubborn,
} from './launcher.js';

const waiting = script(`console.log('rank', rank, 'pid', process.pid); stay();`);

const pidOf = async (run, rank) => Number(await run.printed(new RegExp(`rank ${rank} pid (\\d+)\\n`, 'g')));

describe.concurrent('when a worker fails', () => {
  test('the others are stopped, and its rank, status and last lines come last', async () => {
    const worker = script(`
      process.on('SIGUSR2', () => { for (let i = 0; i < 50; i++) console.error('line', i); process.exitCode = 7; clearInterval(timer); });
      const timer = stay();
      console.log('rank', rank, 'pid', process.pid);`);
    const run = cli('run -n 3', [worker]);
    const pids = await run.printed(PIDS, 3);
    process.kill(await pidOf(run, 1), 'SIGUSR2');
    const { status, stderr } = await run.ended;
    expect(status).toBe(7);
    expect(stderr).toMatch(
      /First failure: rank 1 \(pid \d+ on \S+\) exited with code 7\. Its last lines:\n +line 30\n[\s\S]*line 49\n$/,
    );
    expect(pids.filter(isRunning)).toEqual([]);
  });

  test('a rank that only lost its peer is not blamed, though it exits first', async () => {
    // The pipe holds rank 0 until rank 1 has started, and rank 1 until rank 0 has exited.
    const pipe = join(folder, 'knock-on');
    execFileSync('mkfifo', [pipe]);
    const shell = `
      if [ $RANK = 0 ]; then exec 9>'${pipe}'; echo DistNetworkError: lost rank 1; exit 1; fi
      read _ <'${pipe}'; sleep 0.05; exit 3`;
    expect(await cli('run -n 2 --no-node sh -c', [shell]).ended).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/First failure: rank 1 /),
    });
  });

  test('--max-failures lets the others finish', async () => {
    const run = cli('run -n 3 --max-failures 1', [
      script(
        `process.on('SIGUSR2', () => process.exit(0)); console.log('rank', rank, 'pid', process.pid); stay();`,
      ),
    ]);
    await run.printed(PIDS, 3);
    process.kill(await pidOf(run, 0), 'SIGKILL');
    await eventually(() => expect(run.stderr).toMatch(/rank 0 .* SIGKILL\. The others go on/));
    run.child.kill('SIGUSR2');
    expect((await run.ended).status).toBe(0);
  });

  test('one failure more than --max-failures ends the job, and the first is reported', async () => {
    const run = cli('run -n 3 --max-failures 1', [waiting]);
    process.kill(await pidOf(run, 2), 'SIGKILL');
    await eventually(() => expect(run.stderr).toMatch(/go on/));
    process.kill(await pidOf(run, 0), 'SIGTERM');
    expect(await run.ended).toMatchObject({
      status: 137,
      stderr: expect.stringMatching(/First failure: rank 2 /),
    });
  });

  test('a job with no survivor fails whatever --max-failures says', async () => {
    expect((await cli('run -n 2 --max-failures 5 --no-node false').ended).status).toBe(1);
  });
});

describe.concurrent('when the launcher is signalled', () => {
  test.for([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('%s reaches the workers, which may clean up and are not restarted', async ([signal, expected]) => {
    const worker =
      script(`process.on('${signal}', () => setTimeout(() => { console.log('saved'); process.exit(1); }, 100));
      console.log('ready'); stay();`);
    const run = cli('run -n 2 --max-restarts 1', [worker]);
    await run.printed(/ready/g, 2);
    run.child.kill(signal);
    const { status, stdout } = await run.ended;
    expect(status).toBe(expected);
    expect(sortedLines(stdout)).toEqual(['[0] ready', '[0] saved', '[1] ready', '[1] saved']);
  });

  test('another Ctrl-C kills at once', async () => {
    const run = cli('run --stop-timeout 1000', [stubborn]);
    const pids = await run.printed(PIDS, 2);
    const keys = setInterval(() => run.child.kill('SIGINT'), 200);
    await allEnd(pids).finally(() => clearInterval(keys));
    expect((await run.ended).stderr).toMatch(/stopped by SIGINT/);
  });
});

describe.concurrent('when a job ends by itself', () => {
  test('a reader that has had enough ends the job', async () => {
    const command = [process.execPath, allranks, 'run', '--no-node', 'yes'];
    const { stdout, stderr } = await start(['sh', '-c', '"$@" | head -n 1', 'sh', ...command]).ended;
    expect({ stdout, stderr }).toEqual({ stdout: '[0] y\n', stderr: 'allranks: stopped by SIGPIPE.\n' });
  });
});
