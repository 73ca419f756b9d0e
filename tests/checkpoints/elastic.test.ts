import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startRanks } from '../harness/ranks.js';

const WATCH = new URL('watch-files.js', import.meta.url).href;

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-elastic-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function start(size) {
  const job = await startRanks(size, { init: false });
  onTestFinished(() => job.close());
  return job;
}

/** The program of the guide. It counts how often each of 120 samples was used in two epochs, and saves at even steps. */
async function train({ allranks, rank }, folder, watcher, { dieAtStep = -1, dieInSave = -1 }) {
  const { DistributedSampler, runElastic, saveCheckpoint } = allranks;
  const { watchFiles } = await import(watcher);
  const [uses, at] = [new Int32Array(120), { epoch: 0, seen: 0, step: 0 }];
  const state = { uses, at };
  const starts = [];
  const die = () => process.kill(process.pid, 'SIGKILL');
  const work = () =>
    runElastic({ state, checkpoint: folder }, async ({ group, commit }) => {
      starts.push([group.size, at.step]);
      const sampler = new DistributedSampler(120, group);
      for (; at.epoch < 2; at.epoch++, at.seen = 0) {
        for (const batch of sampler.batches(at.epoch, 12 / group.size, { skip: at.seen })) {
          if (at.step === dieAtStep) die();
          const used = await group.allReduce(uses.map((_, sample) => batch.includes(sample)));
          for (const [sample, count] of used.entries()) uses[sample] += count;
          at.seen += batch.length * group.size;
          if (++at.step % 2 === 0) await saveCheckpoint(group, folder, state);
          await commit();
        }
      }
    });
  await watchFiles(
    folder,
    work,
    (_, call) => rank === 0 && at.step === dieInSave && call === 'rename draft' && die(),
  );
  return { starts, uses };
}

test('a job goes on after a death in a save, and after its own in mid-epoch on other ranks', async () => {
  const folder = newFolder();
  const first = await (await start(3)).settle(train, folder, WATCH, { dieInSave: 4, dieAtStep: 7 });
  for (const { error } of first) expect(error.message).toContain('SIGKILL');
  const second = await (await start(4)).settle(train, folder, WATCH, { dieInSave: 14 });
  // The second start is from the latest commit, and not from the older checkpoint.
  const starts = [
    [4, 6],
    [3, 13],
  ];
  expect(second.slice(1)).toEqual(Array(3).fill({ value: { starts, uses: new Int32Array(120).fill(2) } }));
});

test('a newcomer that outlives all who held the state takes the checkpoint, unless that has shards', async () => {
  const folder = newFolder();
  const job = await start(1);
  const member = job.ranks[0].settle(async ({ allranks }, path) => {
    const world = await allranks.init();
    await allranks.saveCheckpoint(world, `${path}/whole`, { step: 5, list: Int8Array.of(1, 2) });
    await allranks.saveCheckpoint(world, `${path}/rows`, {
      table: { shard: new Int8Array(1), rowLength: 1 },
    });
    await world.grow({ minSize: 2 });
    process.kill(process.pid, 'SIGKILL');
  }, folder);
  const [state, ...messages] = await job.add().run(async ({ allranks: { runElastic }, failure }, path) => {
    const options = { state: { step: 0, list: new Int8Array(0), own: true }, checkpoint: `${path}/whole` };
    const refusal = async (checkpoint) =>
      (await failure(runElastic({ state: {}, checkpoint, rank: 0, worldSize: 1, name: 'alone' }, () => {})))
        .message;
    return [
      await runElastic({ ...options, late: true }, ({ state }) => state),
      await refusal(`${path}/rows`),
      await refusal(5),
    ];
  }, folder);
  expect(state).toEqual({ step: 5, list: Int8Array.of(1, 2), own: true });
  expect(messages[0]).toContain("'table' in the checkpoint is a shard");
  expect(messages[1]).toContain('checkpoint must be a path');
  await member;
});
