import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { attach } from '../harness/inspector.js';
import { startRanks } from '../harness/ranks.js';

const TIMEOUT = 3000;

async function start(size, backend) {
  const job = await startRanks(size, { backend });
  onTestFinished(() => job.close());
  return job;
}

async function addressOf(rank): Promise<string> {
  const find = () => /waiting for a debugger.*attach to (ws:\S+)\n/.exec(rank.output)?.[1];
  await expect.poll(find, { timeout: 60_000 }).toBeDefined();
  return find();
}

test("a debugger reads and changes the caller's variables, while no timeout runs", async () => {
  const job = await start(3, 'tcp');
  const results = job.run(async ({ world, rank }, timeout) => {
    const other = await world.newGroup([0, 1, 2], { backend: 'uv' });
    const data = Int32Array.of(10 * rank);
    await world.barrier();
    // These wait, on two sets of connections, for what is sent only after the breakpoint.
    const early = [world, other].map((group) => group.recv(new Int32Array(1), (rank + 1) % 3, { timeout }));
    await world.breakpoint(1);
    world.barrier().waitSync();
    await Promise.all([...early, ...[world, other].map((group) => group.send(data, (rank + 2) % 3))]);
    const late = await world.recv(data, 0, { timeout: 1 }).catch((error) => error.code);
    return [(await world.allReduce(data))[0], late];
  }, TIMEOUT);

  const url = await addressOf(job.ranks[1]);
  expect(url).toMatch(/^ws:\/\/127\.0\.0\.1:/);
  await sleep(TIMEOUT / 2);
  const post = await attach(url);
  await post('Debugger.enable');
  await post('Runtime.runIfWaitingForDebugger', { until: 'Debugger.paused' });
  const { callFrames } = await post('Debugger.stepOut', { until: 'Debugger.paused' });
  const { callFrameId } = callFrames[0];
  const { result } = await post('Debugger.evaluateOnCallFrame', {
    callFrameId,
    expression: 'data[0] += 100',
  });
  expect(result.value).toBe(110);
  await sleep(TIMEOUT / 2 + 500);
  post('Debugger.resume').catch(() => {});

  expect(await results).toEqual(Array(3).fill([130, 'ERR_DIST_TIMEOUT']));
  expect(job.ranks[0].output + job.ranks[2].output).toBe('');
});

test('it also stops over a transport in TypeScript', async () => {
  const job = await start(2, 'unix');
  const results = job.run(({ world }) => world.breakpoint(0).then(() => world.allGatherObject(world.rank)));
  const post = await attach(await addressOf(job.ranks[0]));
  await post('Debugger.enable');
  await post('Runtime.runIfWaitingForDebugger', { until: 'Debugger.paused' });
  post('Debugger.resume').catch(() => {});
  expect(await results).toEqual(Array(2).fill([0, 1]));
});

test('a taken port, different ranks or a death leave nobody waiting', async () => {
  const job = await start(2, 'tcp');
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const taken = await job.settle(({ world }, port) => world.breakpoint(1, { port }), server.address().port);
  expect(taken.map(({ error }) => error?.code)).toEqual([undefined, 'ERR_DIST_INSPECTOR']);

  const differing = await job.settle(async ({ world, rank }) =>
    (await world.newGroup([0, 1])).breakpoint(rank),
  );
  for (const { error } of differing) expect(error.message).toContain('they gave different ranks');

  const killed = job.settle(({ world }) => world.breakpoint(1));
  await addressOf(job.ranks[1]);
  job.ranks[1].kill();
  expect((await killed)[0].error).toMatchObject({ name: 'DistNetworkError', ranks: [1] });
});
