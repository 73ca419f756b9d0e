import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { TCPStore } from '@allranks/store';
import { describe, expect, test } from 'vitest';
import { allranks, cli, folder, script, sortedLines, start } from './launcher.js';

const printEnv = script('console.log(JSON.stringify({ ...process.env, args: process.argv.slice(2) }));');
const byRank = ({ stdout }) => sortedLines(stdout).map((line) => JSON.parse(line.slice(4)));

describe.concurrent('allranks run', () => {
  test('gives some ranks other scripts, and a Python script its interpreter and an open store', async () => {
    const [python, other] = [join(folder, 'python'), join(folder, 'other.py')];
    writeFileSync(python, '#!/bin/sh\necho "$1 $3 $GLOO_SOCKET_IFNAME secret=$ALLRANKS_STORE_SECRET"', {
      mode: 0o755,
    });
    writeFileSync(other, '');
    const own = script('console.log(process.argv[2], process.env.ALLRANKS_SECRET_OPTIONAL)');
    const run = async (flags, env) =>
      sortedLines(
        (
          await cli(`run ${flags}`, [own, 'word'], { ALLRANKS_SECRET: '', GLOO_SOCKET_IFNAME: '', ...env })
            .ended
        ).stdout,
      );
    expect(await run(`-n 4 --python ${python} --rank-script 0,2-3=${other}`)).toEqual([
      '[0] -u word lo secret=',
      '[1] word 1',
      '[2] -u word lo secret=',
      '[3] -u word lo secret=',
    ]);
    const chosen = { PYTHON_EXEC: python, ALLRANKS_SECRET: 'mine', GLOO_SOCKET_IFNAME: 'eth9' };
    expect(await run(`-n 2 --rank-script 1=${other}`, chosen)).toEqual([
      '[0] word undefined',
      '[1] -u word eth9 secret=1',
    ]);
  });

  test.each([
    ['2=WORKER', 'names rank 2, but the job has 2 ranks'],
    ['1-0=WORKER', 'It must be ranks and a script'],
    ['WORKER', 'It must be ranks and a script'],
    ['0,0=WORKER', 'Rank 0 has a script already'],
    ['0=absent.py', 'there is no script'],
  ])('refuses --rank-script %s', async (value, message) => {
    const outcome = await cli('run -n 2 --rank-script', [value.replace('WORKER', printEnv), printEnv]).ended;
    expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  });

  test("sets torchrun's variables and leaves the script's arguments alone", async () => {
    const flags = 'run --nproc_per_node=3 --max_restarts 2 --backend uv --standalone --nnodes 5';
    const env = { 'dotted.name': 'a b', ALLRANKS_SECRET: 'inherited', RANK: '9' };
    const workers = byRank(await cli(flags, [printEnv, '-n', '7', '--help', 'a $b'], env).ended);
    expect(workers).toHaveLength(3);
    for (const [rank, worker] of workers.entries()) {
      expect(worker).toMatchObject({
        RANK: `${rank}`,
        LOCAL_RANK: `${rank}`,
        ROLE_RANK: `${rank}`,
        WORLD_SIZE: '3',
        LOCAL_WORLD_SIZE: '3',
        ROLE_WORLD_SIZE: '3',
        GROUP_RANK: '0',
        GROUP_WORLD_SIZE: '1',
        MASTER_ADDR: '127.0.0.1',
        MASTER_PORT: workers[0].MASTER_PORT,
        TORCHELASTIC_RUN_ID: workers[0].TORCHELASTIC_RUN_ID,
        TORCHELASTIC_RESTART_COUNT: '0',
        TORCHELASTIC_MAX_RESTARTS: '2',
        TORCHELASTIC_USE_AGENT_STORE: 'True',
        ALLRANKS_BACKEND: 'uv',
        ALLRANKS_SECRET: expect.stringMatching(/^[0-9a-f]{64}$/),
        ALLRANKS_STORE_SECRET: '1',
        'dotted.name': 'a b',
        args: ['-n', '7', '--help', 'a $b'],
      });
    }
  });

  test('takes the defaults of its flags from PET_ variables, unless it is a worker itself', async () => {
    const env = {
      PET_NPROC_PER_NODE: '2\r',
      PET_NNODES: '1:1',
      PET_MAX_RESTARTS: '5',
      PET_STANDALONE: '0',
      PET_RDZV_ID: 'job/7',
      PET_MASTER_ADDR: '127.0.0.9',
    };
    const [outer, inner, invalid] = await Promise.all([
      cli('run --max_restarts 1 --role trainer', [printEnv], env).ended,
      cli('run', [printEnv], { ...env, TORCHELASTIC_RUN_ID: 'outer' }).ended,
      cli('run', [printEnv], { PET_NNODES: '4:2' }).ended,
    ]);
    expect(byRank(outer)[1]).toMatchObject({
      WORLD_SIZE: '2',
      TORCHELASTIC_MAX_RESTARTS: '1',
      TORCHELASTIC_RUN_ID: 'job/7',
      ROLE_NAME: 'trainer',
      MASTER_ADDR: '127.0.0.1',
    });
    expect(byRank(inner)).toMatchObject([{ WORLD_SIZE: '1' }]);
    expect(invalid).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/PET_NNODES=4:2.*the least and the most/),
    });
  });

  test.for([
    ['--tee 3 --local-ranks-filter 0,2', '02', '02'],
    ['-r 3 -t 0:1,1:2', '0', '1'],
    ['--redirects 1:3', '02', '02'],
  ])('shows what %s leaves, and logs everything', async ([flags, out, err]) => {
    const logs = join(folder, `logs ${flags}`);
    const command = ['--no_python', 'sh', '-c', 'printf $RANK; printf $RANK >&2'];
    const { stdout, stderr } = await cli(`run -n 3 --no-label ${flags} --log-dir`, [logs, ...command]).ended;
    expect([sortedLines(stdout).join(''), sortedLines(stderr).join('')]).toEqual([out, err]);
    expect(readFileSync(join(logs, readdirSync(logs)[0], 'attempt_0/1/stdout.log'), 'utf8')).toBe('1\n');
  });

  test('says where redirected output went, and which flags have no effect', async () => {
    const flags =
      'run -r 1 --monitor_interval 5 --rdzv-backend c10d --rdzv-endpoint localhost:0 --no-node echo hi';
    const { status, stdout, stderr } = await cli(flags, [], { TMPDIR: folder }).ended;
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toContain('--monitor-interval has no effect');
    const [, logs] = /output is in (.*)\. --log-dir/.exec(stderr);
    expect(readFileSync(join(logs, readdirSync(logs)[0], 'attempt_0/0/stdout.log'), 'utf8')).toBe('hi\n');
  });

  test("starts one worker for each core with 'auto'", async () => {
    const { stdout } = await cli('run --nproc-per-node auto --no-node --no-label echo here').ended;
    expect(stdout).toBe('here\n'.repeat(availableParallelism()));
  });

  test('hosts a store that serves only those who have the secret', async () => {
    const run = cli('run', [
      script('console.log(process.env.MASTER_PORT, process.env.ALLRANKS_SECRET); stay();'),
    ]);
    const [port, secret] = (await run.printed(/\] (.*)\n/g))[0].split(' ');
    const store = await TCPStore.connect({ port: Number(port), secret });
    expect(await store.add('counter', 5)).toBe(5);
    await store.close();
    await expect(TCPStore.connect({ port: Number(port), secret: 'guess' })).rejects.toThrow(/secret/);
    run.child.kill();
    await run.ended;
  });

  test('keeps lines whole, also when both streams share a slow pipe', async () => {
    const worker = script(`
      for (let line = 0; line < 12; line++) {
        const stream = line % 2 ? process.stderr : process.stdout;
        const bytes = Buffer.from(line + ':' + 'äöü'[rank].repeat(50_000) + '\\n');
        for (let at = 0; at < bytes.length; at += 33_333) {
          await new Promise((done) => stream.write(bytes.subarray(at, at + 33_333), done));
        }
      }
      process.stdout.write('no ending');`);
    const pipeline = '"$@" 2>&1 | (sleep 2; cat)';
    const run = start(['sh', '-c', pipeline, 'sh', process.execPath, allranks, 'run', '-n', 3, worker]);
    const expected = [0, 1, 2].flatMap((rank) => [
      ...Array.from({ length: 12 }, (_, line) => `[${rank}] ${line}:${'äöü'[rank].repeat(50_000)}`),
      `[${rank}] no ending`,
    ]);
    expect(sortedLines((await run.ended).stdout).join() === expected.sort().join()).toBe(true);
  });

  test('labels each redraw of a progress bar', async () => {
    const { stdout } = await cli('run --no-node printf', ['\\r1%%\\r2%%\\r\\ndone\\n']).ended;
    expect(stdout).toBe('\r[0] 1%\r[0] 2%\r\n[0] done\n');
  });

  test('gives its input to rank 0 alone', async () => {
    const run = cli('run -n 2 --no-node cat');
    run.child.stdin.end('typed\n');
    expect(await run.ended).toMatchObject({ status: 0, stdout: '[0] typed\n' });
  });

  test('runs TypeScript that needs more than erasing types', async () => {
    writeFileSync(join(folder, 'colour.mts'), 'export enum Colour { Red = 40, Green }');
    const worker = script(
      `import { Colour } from './colour.mjs'; console.log(Colour.Green + (rank as number));`,
      'mts',
    );
    expect(sortedLines((await cli('run -n 2', [worker]).ended).stdout)).toEqual(['[0] 41', '[1] 42']);
  });

  test('restarts all workers, and logs each attempt on its own', async () => {
    const logs = join(folder, 'logs');
    const worker = script(`console.log('out', rank, attempt); console.error('err', rank, attempt);
      if (attempt < 2) rank === attempt ? process.exit(4) : stay();`);
    const { status, stderr } = await cli('run -n 2 --max-restarts 3 --log_dir', [logs, worker]).ended;
    expect(status).toBe(0);
    expect(stderr).toMatch(/rank 0 .* code 4\. Restart 1 of 3[\s\S]*rank 1 .* code 4\. Restart 2 of 3/);
    const run = join(logs, readdirSync(logs)[0]);
    expect(readdirSync(run)).toEqual(['attempt_0', 'attempt_1', 'attempt_2']);
    expect(readFileSync(join(run, 'attempt_1/1/stdout.log'), 'utf8')).toBe('out 1 1\n');
    expect(readFileSync(join(run, 'attempt_2/0/stderr.log'), 'utf8')).toBe('err 0 2\n');
  });

  test("gives up after the last restart, with that attempt's status", async () => {
    expect((await cli('run --max-restarts 1', [script('process.exit(10 + attempt)')]).ended).status).toBe(11);
  });

  test('runs 200 workers', async () => {
    const { status, stdout, stderr } = await cli('run -n 200 --no-node sh -c', ['echo $RANK; sleep 1']).ended;
    const expected = Array.from({ length: 200 }, (_, rank) => `[${`${rank}`.padStart(3)}] ${rank}`);
    expect({ status, stderr, lines: sortedLines(stdout) }).toEqual({
      status: 0,
      stderr: '',
      lines: expected.sort(),
    });
  });

  test('names a program that is not there', async () => {
    expect(await cli('run --no-node no-such-program').ended).toMatchObject({
      status: 127,
      stderr: expect.stringMatching(/rank 0 could not be started[\s\S]*no-such-program.*not found/),
    });
  });

  test('says which limit to raise when it runs out of descriptors', async () => {
    const command = [process.execPath, allranks, 'run', '-n', 60, '--no-node', 'sleep', 100];
    const { status, stderr } = await start(['sh', '-c', 'ulimit -n 90; exec "$@"', 'sh', ...command]).ended;
    expect(stderr).toMatch(/could not be started[\s\S]*ulimit -n/);
    expect(status).toBe(1);
  });

  test.for([
    ['-n 0', /whole number from 1/],
    ['--nnodes 4:1', /--nnodes .* the least and the most/],
    ['--nnodes 1:4', /need --master-addr/],
    ['--store file:///job', /--store must have the form redis:/],
    ['--rdzv-backend etcd', /c10d or static/],
    ['--rdzv-endpoint a:b', /like node0/],
    ['--tee 4', /3 \(both\)/],
    ['--master_port 70000', /from 0 to 65535/],
    ['--nnodes 2', /need --master-addr/],
    ['--node-rank 1', /must be below --nnodes 1/],
    ['missing.js', /no script .*missing\.js/],
    ['--log-dir /dev/null/logs', /ENOTDIR.*\/dev\/null\/logs/],
  ])('refuses %s', async ([flags, message]) => {
    const { status, stdout, stderr } = await cli(`run ${flags}`, [printEnv]).ended;
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(message);
  });
});
