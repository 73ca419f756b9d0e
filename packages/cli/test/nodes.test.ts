// Several launchers on loopback. tests/launch has them on separate networks, with collectives.
import { TCPStore } from '@allranks/store';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../../tests/harness/ports.js';
import { cli, eventually, script, sortedLines } from './launcher.js';

/** How many launchers have joined the job in a store. */
const arrivals = async (store) => {
  const events = (await store.listKeys()).filter((key) => key.includes('/event/'));
  return (await store.multiGet(events)).filter((event) => JSON.parse(event).type === 'join').length;
};
const waiting = script(`process.on('SIGUSR2', () => process.exit(0)); console.log('ready'); stay();`);

/** Gives a function that starts a launcher of a new job. */
async function job(worker, nodes = 2) {
  const common = `run --nnodes ${nodes} --master-addr 127.0.0.1 --master-port ${await freePort()}`;
  return (node, flags = '', env = {}) => cli(`${common} --node_rank ${node} ${flags}`.trim(), [worker], env);
}

async function runningPair(flags = '') {
  const launch = await job(waiting);
  const nodes = [launch(0, flags), launch(1, flags)];
  await Promise.all(nodes.map((node) => node.printed(/ready/g)));
  return [...nodes, launch];
}

describe.concurrent('a job on several nodes', () => {
  test('numbers ranks across nodes of different sizes, and restarts them together', async () => {
    const launch = await job(
      script(`const { WORLD_SIZE, LOCAL_RANK, GROUP_RANK, ALLRANKS_SECRET, ALLRANKS_STORE_SECRET } = process.env;
        if (attempt === 0) rank === 2 ? process.exit(5) : stay();
        else console.log(attempt, WORLD_SIZE, GROUP_RANK, LOCAL_RANK, ALLRANKS_SECRET, ALLRANKS_STORE_SECRET);`),
    );
    const env = { ALLRANKS_SECRET: 'ours' };
    const runs = [launch(1, '-n 2 --max-restarts 1', env), launch(0, '--max-restarts 1', env)];
    const ends = await Promise.all(runs.map((run) => run.ended));
    for (const end of ends)
      expect(end).toMatchObject({ status: 0, stderr: expect.stringMatching(/rank 2 .*Restart 1/) });
    expect(sortedLines(ends[0].stdout + ends[1].stdout)).toEqual([
      '[0] 1 3 0 0 ours 1',
      '[1] 1 3 1 0 ours 1',
      '[2] 1 3 1 1 ours 1',
    ]);
  });

  test('reports a failure on every node, also on one whose workers had finished', async () => {
    const launch = await job(
      script(`if (rank) setTimeout(() => { console.error('out of luck'); process.exit(6); }, 300);`),
    );
    for (const { status, stderr } of await Promise.all([launch(0).ended, launch(1).ended])) {
      expect(status).toBe(6);
      expect(stderr).toMatch(/First failure: rank 1 .*\n +out of luck/);
    }
  });

  test('turns away launchers that do not fit, and goes on', async () => {
    const [first, second, launch] = await runningPair();
    const strays = await Promise.all([launch(1), launch(1, '--nnodes 3'), launch(0)].map((run) => run.ended));
    expect(strays.map(({ status }) => status)).toEqual([1, 1, 1]);
    expect(strays[0].stderr).toMatch(/already has --node-rank 1/);
    expect(strays[1].stderr).toMatch(/--nnodes 3.*node 0 with --nnodes 2/);
    expect(strays[2].stderr).toMatch(/in use/);
    for (const node of [first, second]) node.child.kill('SIGUSR2');
    for (const node of [first, second]) expect((await node.ended).status).toBe(0);
  });

  test('numbers the nodes of a c10d rendezvous as they come, and turns away another job', async () => {
    const common = `run --nnodes 3:3 --rdzv_backend c10d --rdzv_endpoint localhost:${await freePort()} --rdzv_id`;
    const worker = script('console.log(process.env.GROUP_RANK, process.env.TORCHELASTIC_RUN_ID); stay();');
    const nodes = [0, 1, 2].map(() => cli(`${common} ours`, [worker]));
    const lines = await Promise.all(nodes.map((node) => node.printed(/(.+)\n/g)));
    expect(lines.flat().sort()).toEqual(['[0] 0 ours', '[1] 1 ours', '[2] 2 ours']);
    const strays = await Promise.all(['theirs', 'ours'].map((id) => cli(`${common} ${id}`, [worker]).ended));
    expect(strays).toMatchObject([
      { status: 1, stderr: expect.stringMatching(/--rdzv-id theirs, but node 0 .* --rdzv-id ours/) },
      { status: 1, stderr: expect.stringMatching(/has its 3 nodes already/) },
    ]);
    nodes[0].child.kill();
    await Promise.all(nodes.map((node) => node.ended));
  });

  test('lets a launcher that died while it waited be started again, but no rival of a living one', async () => {
    const port = await freePort();
    const common = `run --nnodes 3 --master-addr 127.0.0.1 --master-port ${port} --no-node --node-rank`;
    const launch = (node) => cli(`${common} ${node} echo ran`);
    const [first, doomed] = [launch(0), launch(1)];
    const store = await TCPStore.connect({ port });
    await eventually(async () => expect(await arrivals(store)).toBe(2));
    expect((await launch(1).ended).stderr).toMatch(/already has --node-rank 1/);
    doomed.child.kill('SIGKILL');
    await doomed.ended;
    const again = launch(1);
    await eventually(async () => expect(await arrivals(store)).toBe(3));
    await store.close();
    const ends = await Promise.all([first, again, launch(2)].map((run) => run.ended));
    expect(ends).toMatchObject([0, 1, 2].map((rank) => ({ status: 0, stdout: `[${rank}] ran\n` })));
  });

  test('gives the number of a c10d launcher that died while it waited to the next', async () => {
    const port = await freePort();
    const worker = script('console.log(process.env.GROUP_RANK);');
    const launch = () =>
      cli(`run --nnodes 3 --rdzv_backend c10d --rdzv_endpoint 127.0.0.1:${port}`, [worker]);
    const first = launch();
    const store = await TCPStore.connect({ host: '127.0.0.1', port });
    const doomed = launch();
    await eventually(async () => expect(await arrivals(store)).toBe(2));
    await store.close();
    doomed.child.kill('SIGKILL');
    await doomed.ended;
    const ends = await Promise.all([first, launch(), launch()].map((run) => run.ended));
    expect(ends.map(({ stdout }) => stdout).sort()).toEqual(['[0] 0\n', '[1] 1\n', '[2] 2\n']);
  });

  test('is not undone by PET_STANDALONE', async () => {
    const launch = await job(script('console.log(process.env.WORLD_SIZE);'));
    const ends = await Promise.all([0, 1].map((node) => launch(node, '', { PET_STANDALONE: '1' }).ended));
    expect(ends.map(({ stdout }) => stdout)).toEqual(['[0] 2\n', '[1] 2\n']);
  });

  test('names the nodes that never came', async () => {
    const { status, stderr } = await (await job(waiting, 3))(0, '--join-timeout 1').ended;
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/--node-rank 1, 2 joined/),
    });
  });

  test('ends everywhere when one launcher is interrupted', async () => {
    const [first, second] = await runningPair();
    second.child.kill('SIGINT');
    expect(await first.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/node 1 .* SIGINT/) });
  });

  test('has failed on a node whose workers had finished, if another is interrupted', async () => {
    const [first, second] = await runningPair();
    first.child.kill('SIGUSR2');
    second.child.kill('SIGTERM');
    expect(await first.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/node 1 .* SIGTERM/),
    });
  });

  test.for([0, 1])('ends when the launcher of node %i is killed', async (victim) => {
    const nodes = await runningPair('--heartbeat-timeout 3');
    nodes[victim].child.kill('SIGKILL');
    const { status, stderr } = await nodes[1 - victim].ended;
    expect(stderr).toContain(`launcher of node ${victim}`);
    expect(status).toBe(1);
  });

  test('counts the workers of a lost node against --max-failures', async () => {
    const [first, second] = await runningPair('--heartbeat-timeout 3 --max-failures 1');
    second.child.kill('SIGKILL');
    await eventually(() => expect(first.stderr).toMatch(/node 1 .*The others go on/));
    first.child.kill('SIGUSR2');
    expect((await first.ended).status).toBe(0);
  });
});
