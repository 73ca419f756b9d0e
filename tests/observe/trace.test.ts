import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startRanks } from '../harness/ranks.js';
import { scratchFolder, trace } from './command.js';

async function start(size, options) {
  const job = await startRanks(size, { backend: 'tcp', ...options });
  onTestFinished(() => job.close());
  return job;
}

test('the trace of a killed job shows what never ended, and who never came', async () => {
  const folder = join(scratchFolder(), 'new', 'folder');
  const job = await start(3, { env: { ALLRANKS_TRACE: folder } });
  await job.run(async ({ world, rank }) => {
    const messages = [
      world.recv(new Int32Array(1), 'any'),
      world.send(Int32Array.of(rank), (rank + 1) % world.size),
    ];
    await Promise.all(Array.from({ length: 20 }, (_, index) => world.allReduce(new Float64Array(index))));
    await Promise.all(messages);
  });
  // The ranks stay blocked, so that neither learns of the other's death.
  for (const rank of job.ranks.slice(0, 2)) {
    rank.settle(({ world, require }) => {
      world.broadcast(new Uint8Array(5));
      require('node:fs').writeSync(1, 'called');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });
    await expect.poll(() => rank.output, { timeout: 60_000 }).toContain('called');
  }
  await job.close();

  const { stdout, slicesOf } = trace(folder);
  expect(stdout).toContain(
    "Never ended:\n    broadcast(uint8[5], root 0), collective 21 of group 'default', on ranks 0, 1; rank 2 never called it",
  );
  const slices = slicesOf('rank 1');
  const reductions = slices.filter(({ name }) => name === 'allReduce');
  expect(reductions.map(({ args }) => args.bytes)).toEqual(
    Array.from({ length: 20 }, (_, index) => 8 * index),
  );
  expect(slices.find(({ name }) => name === 'recv').args.from).toBe(0);
  for (const [index, { tid, ts }] of slices.entries()) {
    const before = slices.slice(0, index).findLast((slice) => slice.tid === tid);
    if (before) expect(before.ts + before.dur).toBeLessThan(ts);
  }
});

test('inits that follow each other, and worker threads, keep their own files', async () => {
  const folder = scratchFolder();
  const job = await start(2, { env: { ALLRANKS_TRACE: folder } });
  await job.run(async ({ world, allranks, require }) => {
    await world.close();
    await (await allranks.init()).close();
    const { Worker } = require('node:worker_threads');
    const source = `import(require('node:worker_threads').workerData).then(async ({ init }) => (await init()).close())`;
    const workerData = require('node:url').pathToFileURL(require.resolve('@allranks/collectives')).href;
    await require('node:events').once(new Worker(source, { eval: true, workerData }), 'exit');
  });
  expect(readdirSync(folder)).toHaveLength(6);
  expect(trace(folder).stdout.match(/^Job \d, group 'default': 2 ranks, 2 operations/gm)).toHaveLength(3);
});

test('a folder that cannot be written fails init, and the other ranks hear of it', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  const job = await start(2, {
    init: false,
    env: (rank) => ({ ALLRANKS_TRACE: rank === 1 ? file : undefined }),
  });
  const errors = await job.run(({ allranks, failure }) => failure(allranks.init({ timeout: 60_000 })));
  expect(errors[1]).toMatchObject({ code: 'ERR_DIST_TRACE', message: expect.stringContaining(file) });
  expect(errors[0]).toMatchObject({ ranks: [1] });
  expect(errors[0].name).not.toBe('DistTimeoutError');
});

test('a trace that can grow no more ends, and the job goes on', async () => {
  const folder = scratchFolder();
  const prefix = () => ['sh', '-c', 'trap "" XFSZ; ulimit -f 2; exec "$@"', 'sh'];
  const job = await start(1, { env: { ALLRANKS_TRACE: folder }, prefix });
  await job.run(async ({ world }) => {
    for (let round = 0; round < 50; round++) await world.barrier();
  });
  await job.close();
  expect(job.ranks[0].output.match(/ends early: EFBIG/g)).toHaveLength(1);
  expect(trace(folder).slicesOf('rank 0').length).toBeGreaterThan(2);
});
