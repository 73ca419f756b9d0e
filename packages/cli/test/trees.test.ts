import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { allEnd, allranks, eventually, isRunning, PIDS, script, start, stubborn } from './launcher.js';

const fieldsOf = (pid) => readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ')[1].split(' ');
const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'));

function hasAutogroups() {
  try {
    return readFileSync('/proc/sys/kernel/sched_autogroup_enabled', 'latin1') === '1\n';
  } catch {
    return false;
  }
}

// The launcher dies as its second worker comes into being, before it can tell anyone.
const diesInSpawn = script(
  `const { prototype } = require('node:child_process').ChildProcess, { spawn } = prototype;
  prototype.spawn = function (options) {
    const result = spawn.call(this, options);
    if (options.envPairs.some((pair) => pair.startsWith('RANK='))) require('node:fs').writeSync(1, 'pid ' + this.pid + '\\n');
    if (options.envPairs.includes('RANK=1')) process.kill(process.pid, 'SIGKILL');
    return result;
  };`,
  'cjs',
);

// Only workers that are Node share a session.
const viaNode = script(`import { spawnSync } from 'node:child_process';
  process.exit(spawnSync(process.argv[2], process.argv.slice(3), { stdio: 'inherit' }).status ?? 1);`);

describe.concurrent.each([
  ['a core each', [], availableParallelism() < 2 && hasAutogroups()],
  ['one core', ['taskset', '-c', core], hasAutogroups()],
])('two workers with %s', (_, prefix, shareSession) => {
  const launch = (flags, rest, env) =>
    start([...prefix, process.execPath, allranks, 'run', '-n', 2, ...flags.split(' '), ...rest], env);

  test('are in one session only if they must yield to each other, and stop with Ctrl-Z', async () => {
    const run = launch(`${viaNode} sh -c`, ['sleep 1000 & echo pid $$ pid $!; wait']);
    const pids = await run.printed(PIDS, 4);
    expect(new Set(pids.map((pid) => fieldsOf(pid)[3])).size).toBe(shareSession ? 1 : 2);
    const stopped = () => [...pids, run.child.pid].filter((pid) => fieldsOf(pid)[0] === 'T');
    run.child.kill('SIGTSTP');
    await eventually(() => expect(stopped()).toHaveLength(5));
    run.child.kill('SIGCONT');
    await eventually(() => expect(stopped()).toEqual([]));
    run.child.kill();
    await allEnd(pids);
  });

  test('and grandchildren that ignore SIGTERM are killed', async () => {
    const run = launch('--stop-timeout 0.2', [stubborn]);
    const pids = await run.printed(PIDS, 4);
    process.kill(Number(pids[0]), 'SIGKILL');
    expect(await run.ended).toMatchObject({
      status: 137,
      stderr: expect.stringMatching(/killed by SIGKILL/),
    });
    await allEnd(pids);
  });

  test("lose their trees one at a time, and a stranger's process is left alone", async () => {
    const run = launch(`--max-failures 1 --stop-timeout 0.2 ${viaNode} sh -c`, [
      '(sleep 1000 & echo $RANK orphan $!); echo $RANK worker $$; exec sleep 1000',
    ]);
    await run.printed(/worker/g, 2);
    const stranger = start(['sleep', 1000]).child;
    const pidOf = (who) => Number(new RegExp(`${who} (\\d+)`).exec(run.stdout)[1]);
    process.kill(pidOf('0 worker'), 'SIGKILL');
    await allEnd([pidOf('0 orphan')]);
    await eventually(() => expect(run.stderr).toContain('The others go on'));
    const others = [pidOf('1 worker'), pidOf('1 orphan')];
    expect(others.filter(isRunning)).toEqual(others);
    run.child.kill();
    await run.ended;
    await allEnd(others);
    expect(isRunning(stranger.pid)).toBe(true);
  });

  test('are ended with a child that has no variables and outlives them', async () => {
    const child = `sh -c 'trap "" TERM; echo pid $$; exec sleep 1000'; :`;
    const run = launch(`--stop-timeout 0.2 ${viaNode} env -i sh -c`, [child]);
    const pids = await run.printed(PIDS, 2);
    run.child.kill();
    await allEnd(pids);
  });

  test('have a process group each if they are not Node, so that `kill 0` reaches nobody else', async () => {
    const run = launch('--no-node sh -c', ['echo pid $$; exec sleep 1000']);
    const pids = await run.printed(PIDS, 2);
    expect(pids.map((pid) => fieldsOf(pid)[2])).toEqual(pids);
    run.child.kill();
    await allEnd(pids);
  });

  test('leave nothing in the background', async () => {
    const { status, stdout } = await launch(`${viaNode} sh -c`, ['sleep 1000 & echo pid $!']).ended;
    expect(status).toBe(0);
    await allEnd([...stdout.matchAll(PIDS)].map(([, pid]) => pid));
  });

  test('may leave a daemon, which does not hold the launcher though it keeps the pipes open', async () => {
    const worker = script(`import { spawn } from 'node:child_process';
      const daemon = spawn('sleep', ['1000'], { detached: true, stdio: 'inherit' });
      daemon.unref();
      console.log('pid', daemon.pid);`);
    const { status, stdout } = await launch('--no-label', [worker]).ended;
    const daemons = [...stdout.matchAll(PIDS)].map(([, pid]) => Number(pid)).filter(isRunning);
    for (const pid of daemons) process.kill(pid);
    expect({ status, daemons: daemons.length }).toEqual({ status: 0, daemons: 2 });
  });

  test('end when the launcher is killed, though they are stuck and have children', async () => {
    const run = launch('--no-label', [stubborn]);
    const pids = await run.printed(PIDS, 4);
    expect(pids.filter(isRunning)).toHaveLength(4);
    run.child.kill('SIGKILL');
    await allEnd(pids);
  });

  test('end when the launcher is killed while it starts them, whatever NODE_OPTIONS holds', async () => {
    const refuses = script('if (!process.argv.includes("run") && !process.env.RANK) process.exit(1)', 'cjs');
    const run = launch('--no-label', [script('setInterval(() => {}, 1000)')], {
      NODE_OPTIONS: `-r ${refuses} -r ${diesInSpawn}`,
    });
    await allEnd(await run.printed(PIDS, 2));
  });
});
