import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TCPStore } from '@allranks/store';
import { describe, expect, test } from 'vitest';
import { cli, eventually, script, sortedLines } from '../../packages/cli/test/launcher.js';
import { redisForTest } from '../../packages/store/test/processes.js';
import { freePort } from '../harness/ports.js';
import { lacksCommand } from '../harness/prerequisites.js';
import { undisturbed } from './trainer.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const WORKER = path('elastic-worker.js');
const COLLECTIVES = import.meta.resolve('@allranks/collectives');

const launch = (flags, env = {}, file = WORKER) => cli(`run ${flags}`, [file], env);

/** Waits until these launchers' workers are a group of these ranks, and gives their pids by rank. */
const untilGroup = (runs, ranks) =>
  eventually(() => {
    const output = runs.map(({ stdout, stderr }) => stdout + stderr).join('');
    const found = [...output.matchAll(RegExp(`pid (\\d+) is rank (\\d+) of ${ranks} at`, 'g'))];
    expect(found, output).toHaveLength(ranks.length);
    return Object.fromEntries(found.map(([, pid, rank]) => [rank, Number(pid)]));
  });

/** Ends the training, and expects the weights of a run in which nothing has happened, from so many workers. */
async function expectToFinish(runs, pid, workers) {
  process.kill(pid, 'SIGUSR2');
  const ends = await Promise.all(runs.map((run) => run.ended));
  for (const { status, stderr } of ends) expect(status, stderr).toBe(0);
  const results = ends.flatMap(({ stdout }) => stdout.match(/(?<=result ).*/g) ?? []);
  expect(results).toEqual(Array(workers).fill(results[0]));
  const { step, weights } = JSON.parse(results[0]);
  const distance = (steps) =>
    Math.max(...undisturbed(steps).model.weights.map((weight, at) => Math.abs(weight - weights[at])));
  expect(distance(step)).toBeLessThan(1e-10);
  expect(distance(step - 1)).toBeGreaterThan(1e-6);
}

/** As when a machine's processes all end at once. */
function killNode(run, ...pids) {
  for (const pid of [run.child.pid, ...pids]) process.kill(pid, 'SIGKILL');
  return run.ended;
}

describe.concurrent('--replace', () => {
  test('replaces every first worker in turn, and the job ends with the weights of an undisturbed one', async () => {
    const run = launch('-n 4 --replace 4', { MIN_SIZE: '3' });
    let pids = await untilGroup([run], [0, 1, 2, 3]);
    for (const [index, victim] of [0, 2, 3, 1].entries()) {
      process.kill(pids[victim], 'SIGKILL');
      pids = await untilGroup(
        [run],
        [...Object.keys(pids).filter((rank) => rank !== `${victim}`), 4 + index],
      );
    }
    await expectToFinish([run], pids[7], 4);
    expect(run.stderr).toMatch(/rank 1 .* SIGKILL\. Newcomer 4 takes its place: replacement 4 of 4\./);
    expect(run.stdout).toMatch(/^\[\+4\] result/m);
  });

  test('does so at most that often, and then a death counts as any other', async () => {
    const run = launch('-n 2 --replace 1');
    process.kill((await untilGroup([run], [0, 1]))[1], 'SIGKILL');
    process.kill((await untilGroup([run], [0, 2]))[2], 'SIGKILL');
    expect(await run.ended).toMatchObject({
      status: 137,
      stderr: expect.stringMatching(/First failure: newcomer 1 /),
    });
  });

  test('gives the rank of a worker that dies before the group has formed to its replacement', async () => {
    const worker = script(`if (rank === 1) process.exit(3);
      const world = await (await import('${COLLECTIVES}')).init();
      console.log(await world.allGatherObject(process.env.ALLRANKS_REPLACES ?? 'first'));`);
    const { status, stdout } = await launch('-n 2 --replace 1', {}, worker).ended;
    expect(stdout).toContain("[+1] [ 'first', '1' ]");
    expect(status).toBe(0);
  });

  test('starts all again if a worker dies while they connect', async () => {
    const worker = script(`const { subscribe } = await import('node:diagnostics_channel');
      if (rank === 1 && attempt === 0) subscribe('allranks:operation', () => process.kill(process.pid, 'SIGKILL'));
      console.log((await (await import('${COLLECTIVES}')).init()).size);`);
    const end = await launch('-n 2 --replace 1', {}, worker).ended;
    expect(end).toMatchObject({ status: 0, stderr: expect.stringContaining('All workers start again') });
    expect(sortedLines(end.stdout)).toEqual(['[0] 2', '[1] 2']);
  });

  test.each([
    [
      'succeeds after a kill',
      `process.kill(process.pid, 'SIGKILL')`,
      0,
      /newcomer 1 .* had not been admitted/,
    ],
    ["fails with a worker's own error", 'process.exit(5)', 5, /First failure: rank 1 /],
  ])('a job that ends before a replacement is admitted %s', async (_, death, status, report) => {
    const worker = script(`import { existsSync, writeFileSync } from 'node:fs';
      const sign = process.argv[1] + '.replaced';
      if (process.env.ALLRANKS_LATE) writeFileSync(sign, '');
      await (await import('${COLLECTIVES}')).init();
      if (rank === 1) ${death};
      while (!existsSync(sign)) await new Promise((resolve) => setTimeout(resolve, 20));`);
    const end = await launch('-n 2 --replace 5', {}, worker).ended;
    expect(end).toMatchObject({ status, stderr: expect.stringMatching(report) });
  });
});

describe.concurrent('--nnodes MIN:MAX', () => {
  test('lets nodes join and leave, and the workers go on when the node with the store has gone', async () => {
    const flags = `--nnodes 1:3 --master-addr 127.0.0.1 --master-port ${await freePort()}`;
    const first = launch(flags);
    await untilGroup([first], [0]);
    const second = launch(flags);
    await untilGroup([first, second], [0, 1]);
    const third = launch(`${flags} -n 2`);
    await eventually(() => expect(third.stdout.match(/of 0,1,2,3 at/g)).toHaveLength(2));
    expect(await launch(flags).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/has its 3 nodes already/),
    });

    second.child.kill('SIGTERM');
    expect((await second.ended).status).toBe(143);
    await eventually(() => expect(first.stderr).toMatch(/node 1 .* has joined.*node 1 .* has left/s));
    await killNode(first, (await untilGroup([first, third], [0, 2, 3]))[0]);
    const pids = await untilGroup([third], [2, 3]);
    await eventually(() => expect(third.stderr).toMatch(/lost the launcher of node 0\. The workers go on/));
    await expectToFinish([third], pids[2], 2);
  });

  test('starts again without a node that goes before the group has formed, and outlives a node that cannot join', async () => {
    const flags = `--nnodes 1:2 --master-addr 127.0.0.1 --master-port ${await freePort()} --node-rank`;
    const stuck = launch(`${flags} 1`, {}, script(`console.log('rank', rank); stay();`));
    const first = launch(`${flags} 0`);
    await stuck.printed(/rank/g);
    stuck.child.kill();
    const pids = await untilGroup([first], [0]);
    const broken = launch(`${flags} 1`, {}, script('setTimeout(() => process.exit(3), 500);'));
    await eventually(() => expect(broken.stderr).toContain('had not been admitted'));
    await expectToFinish([first, broken], pids[0], 1);
  });

  test('does not take a worker that has left with 0 for the end of the job', async () => {
    const port = await freePort();
    const flags = `--nnodes 1:2 --master-addr 127.0.0.1 --master-port ${port} --node-rank`;
    const worker = script(
      `process.on('SIGUSR1', () => process.exit(0)); await import('${pathToFileURL(WORKER)}');`,
    );
    const [first, second] = [0, 1].map((node) => launch(`${flags} ${node}`, {}, worker));
    process.kill((await untilGroup([first, second], [0, 1]))[0], 'SIGUSR1');
    await untilGroup([second], [1]);
    const store = await TCPStore.connect({ port });
    const events = async () =>
      String(await store.multiGet((await store.listKeys()).filter((key) => key.includes('/event/'))));
    await eventually(async () => expect(await events()).toContain('"done"'));
    await store.close();
    second.child.kill();
    expect(await first.ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not known to have finished'),
    });
  });

  test('ends a job that stays below MIN', async () => {
    const flags = `--nnodes 2:3 --master-addr 127.0.0.1 --master-port ${await freePort()} --node-rank`;
    const [first, second] = [launch(`${flags} 0 --join-timeout 4`), launch(`${flags} 2`)];
    await untilGroup([first, second], [0, 1]);
    second.child.kill('SIGINT');
    expect(await first.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/1 of at least 2 nodes.*fewer than 2 nodes for 4 s/s),
    });
  });
});

describe.skipIf(lacksCommand('redis-server'))('a job in Redis', () => {
  test("survives the loss of its first nodes, with the Kubernetes example's arguments and launchers for pods", async () => {
    const { url } = await redisForTest();
    const manifest = readFileSync(path('../../examples/kubernetes/elastic-job.yaml'), 'utf8');
    const flags = manifest
      .match(/(?<=^ +- )--\S+$/gm)
      .join(' ')
      .replace('$(JOB_ID)', 'uid');
    const pod = () =>
      launch(`${flags} -n 1 --heartbeat-timeout 3`, { ALLRANKS_STORE: url, ALLRANKS_SECRET: 'ours' });
    let pods = [pod(), pod()];
    let pids = await untilGroup(pods, [0, 1]);
    pods.push(pod());
    pids = await untilGroup(pods, [0, 1, 2]);
    for (const rank of [0, 1]) {
      const victim = pods.find(({ stdout }) => stdout.includes(`is rank ${rank} of`));
      await killNode(victim, pids[rank]);
      pods = [...pods.filter((each) => each !== victim), pod()];
      pids = await untilGroup(pods, [rank + 1, rank + 2, rank + 3]);
    }
    await expectToFinish(pods, pids[4], 3);
    expect(await pod().ended).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringMatching(/has come to its end/),
    });
  });

  test('of one node does not meet another', async () => {
    const flags = `--store ${(await redisForTest()).url}`;
    const runs = [launch(flags), launch(flags)];
    const pids = await Promise.all(runs.map((run) => untilGroup([run], [0])));
    await Promise.all(runs.map((run, index) => expectToFinish([run], pids[index][0], 1)));
  });

  test('of a fixed size restarts, and the next takes the place of one whose launchers were killed', async () => {
    const flags = `--nnodes 2 --max-restarts 1 --heartbeat-timeout 3 --store ${(await redisForTest()).url}`;
    const killed = [launch(flags), launch(flags)];
    await untilGroup(killed, [0, 1]);
    await Promise.all(killed.map((run) => killNode(run)));
    const runs = [launch(flags), launch(flags)];
    process.kill((await untilGroup(runs, [0, 1]))[0], 'SIGKILL');
    await eventually(() =>
      expect(runs.map(({ stdout }) => stdout.match(/of 0,1 at step 0/g).length)).toEqual([2, 2]),
    );
    await expectToFinish(runs, Number(runs[0].stdout.match(/(?<=pid )\d+/g).at(-1)), 2);
  });
});
