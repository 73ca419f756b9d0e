import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { type Rank, startRanks } from '../harness/ranks.js';

const module = new URL('interrupted.js', import.meta.url);

/** Two processes, a folder, and the calls by which each rank of a pair replaces the checkpoint of a single rank. */
async function start() {
  const job = await startRanks(2, { init: false, launcher: false });
  onTestFinished(() => job.close());
  const folder = join(job.folder, 'checkpoints');
  const run = (rank: Rank, name, ...args) => rank.run({ module, name }, folder, ...args);
  const pairUp = (pair: Rank[], step) =>
    Promise.all(pair.map((each, rank) => run(each, 'pairUp', rank, step)));
  await run(job.ranks[0], 'saveAlone', -2);
  await pairUp(job.ranks, -1);
  const calls = (await job.run({ module, name: 'saveInPair' }, folder, -1)).map((each) => each.calls);
  await job.run({ module, name: 'closePair' });
  const stages = calls.flatMap((own, rank) =>
    own.map((call, at) => ({ rank, at, call, published: own.slice(0, at).includes('rename draft') })),
  );
  expect(stages.filter(({ published }) => published)).not.toEqual([]);
  return { job, run, pairUp, stages };
}

test('whichever rank is killed before whichever call, the last whole checkpoint loads', async () => {
  const { job, run, pairUp, stages } = await start();
  let [survivor, next] = job.ranks;
  let step = 0;
  // A death before a call that only looks leaves what a death before the next call does.
  const looks = /^(stat|lstat|readdir|readFile|open (?!draft\/))/;
  for (const { rank, at, call, published } of stages.filter((each) => !looks.test(each.call))) {
    const victim = next;
    next = job.add();
    await run(survivor, 'saveAlone', ++step);
    expect(await run(survivor, 'loadAlone')).toEqual({ step, subfolders: 1 });
    await pairUp(rank === 0 ? [victim, survivor] : [survivor, victim], ++step);
    const [{ code }] = await Promise.all([
      run(survivor, 'saveInPair', step),
      expect(run(victim, 'saveInPair', step, at, 'SIGKILL')).rejects.toThrow('SIGKILL'),
    ]);
    expect(code, call).toBe('ERR_DIST_PEER_DIED');
    expect((await run(survivor, 'loadAlone')).step, call).toBe(published ? step : step - 1);
    await run(survivor, 'closePair');
  }
});

test('a rank that was stopped at any call, and wakes up in or after a later save, does no harm', async () => {
  const { job, run, pairUp, stages } = await start();
  const [sleeper, survivor] = job.ranks;
  let step = 0;
  for (const { rank, at, call } of stages) {
    for (const wakesDuringSave of [true, false]) {
      await run(survivor, 'saveAlone', ++step);
      await pairUp(rank === 0 ? [sleeper, survivor] : [survivor, sleeper], ++step);
      const asleep = run(sleeper, 'saveInPair', step, at, 'SIGSTOP');
      const waiting = run(survivor, 'saveInPair', step);
      await sleeper.stopped();
      await run(survivor, 'abortPair');
      await waiting;
      await run(survivor, wakesDuringSave ? 'beginSave' : 'saveAlone', ++step);
      sleeper.kill('SIGCONT');
      await asleep;
      if (wakesDuringSave) await run(survivor, 'endSave');
      expect((await run(survivor, 'loadAlone')).step, call).toBe(step);
      await job.run({ module, name: 'closePair' });
    }
  }
});
