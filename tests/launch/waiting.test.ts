// Each of these waits ten seconds for its line, so all run side by side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { freePort } from '../harness/ports.js';
import { cleanEnv, startRanks } from '../harness/ranks.js';
import { allranks, workerFile } from './job.js';

const eventually = (check) => vi.waitFor(check, { timeout: 100_000, interval: 100 });
const join = async ({ allranks }, options) => void (await allranks.init(options));

async function start(size, options, { onTestFinished }) {
  const job = await startRanks(size, { init: false, ...options });
  onTestFinished(() => job.close());
  return job;
}

/** Passes as soon as the process has said it. */
const says = (process, pattern) => eventually(() => expect(process.output).toMatch(pattern));

async function dialling(context) {
  const port = await freePort();
  const [rank] = (await start(1, { launcher: false }, context)).ranks;
  rank.settle(join, { initMethod: `tcp://127.0.0.1:${port}`, rank: 1, worldSize: 2 });
  rank.settle(join, {
    initMethod: `redis://me:hush@127.0.0.1:${port}`,
    rank: 0,
    worldSize: 2,
    name: 'other',
  });
  await says(rank, `waiting for rank 0 to open the store at 127.0.0.1:${port}\n`);
  await says(rank, `waiting for the store at redis://127.0.0.1:${port} to answer\n`);
}

async function meeting(context) {
  const { ranks, store } = await start(
    2,
    { env: (rank) => ({ WORLD_SIZE: '40', RANK: `${2 * rank}` }) },
    context,
  );
  for (const rank of ranks) rank.settle(join, {});
  ranks[1].settle(join, { name: 'other' });
  const where = `to come to the store at 127.0.0.1:${store.port}. The world has 40 ranks by RANK=`;
  for (const rank of ranks) await says(rank, `waiting for ranks 1, 3-17 and more ${where}`);
  await says(ranks[1], `waiting for rank 0 ${where}`);
  expect(ranks[0].output.match(/\n/g)).toHaveLength(1);
}

/** Rank 1 stops just before it calls a method of the store for the ranks' addresses. */
async function stoppedAt(method, pattern, context) {
  const { ranks, store } = await start(2, { backend: 'tcp' }, context);
  const stopping = async ({ allranks, require }, port, method) => {
    const store = await require('@allranks/store').TCPStore.connect({ port });
    const call = store[method].bind(store);
    store[method] = (keys, ...rest) => {
      if (keys[0].includes('/address/')) process.kill(process.pid, 'SIGSTOP');
      return call(keys, ...rest);
    };
    await allranks.init({ store });
  };
  ranks[0].settle(join, {});
  ranks[1].settle(stopping, store.port, method);
  await says(ranks[0], pattern);
}

async function slurmTerminal(context) {
  const env = {
    SLURM_STEP_NUM_NODES: '1',
    SLURM_STEP_NUM_TASKS: '4',
    SLURM_PROCID: '0',
    SLURM_PTY_PORT: '1',
  };
  const [rank] = (await start(1, { launcher: false, env }, context)).ranks;
  rank.settle(join, {});
  await says(rank, /waiting for ranks 1, 2, 3 .*SLURM_STEP_NUM_TASKS=4.*srun --pty/);
}

async function launcher(node, awaited, { onTestFinished }) {
  const port = await freePort();
  const flags = `run --nnodes 3 --master-addr 127.0.0.1 --master-port ${port} --node-rank ${node}`.split(' ');
  const child = spawn(allranks[0], [allranks[1], ...flags, workerFile], { env: cleanEnv() });
  onTestFinished(() => void child.kill());
  const [line] = await once(child.stderr.setEncoding('utf8'), 'data');
  expect(line).toContain(`waiting for ${awaited} the store at 127.0.0.1:${port}`);
}

test('each stage of joining that takes long says for whom it waits, and where', (context) =>
  Promise.all([
    dialling(context),
    meeting(context),
    stoppedAt('multiSet', /waiting for the address of rank 1 in the store at 127/, context),
    stoppedAt('multiGet', /waiting for a connection with rank 1 \(rank 1 is at .*127\.0\.0\.1:\d+/, context),
    slurmTerminal(context),
    launcher(0, 'nodes 1, 2 of 3 to come to', context),
    launcher(1, 'the launcher of node 0 to open', context),
  ]));
