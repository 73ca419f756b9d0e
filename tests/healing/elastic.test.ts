import { expect, test } from 'vitest';
import { start } from '../failures/setups.js';
import { all } from './newcomers.js';

const startJob = (size, backend = 'auto') => start(size, backend, { init: false });

test.each(['auto', 'net'])(
  'on %s, all go on from the latest commit, in the objects that they had',
  async (backend) => {
    const job = await startJob(3, backend);
    const task = async ({ allranks, rank, sleep }) => {
      const weights = new Float32Array(4).fill(rank);
      const state = { step: 0, model: { weights, spare: new Float32Array(4) }, seen: new Map(), stale: rank };
      const starts = [];
      await allranks.runElastic({ state, late: rank === 3 }, async ({ group, commit }) => {
        starts.push({
          ranks: group.ranks,
          kept: state.model.weights === weights && Object.keys(state.model).join() === 'weights,spare',
          ...structuredClone(state),
        });
        if (starts.length === 1 && rank < 3) {
          const pair = await group.split(rank > 0 ? 1 : 0);
          weights.fill(7);
          Object.assign(state, { step: 1, extra: [BigInt64Array.of(9n), new Date(5)] });
          delete state.stale;
          state.seen.set('loss', 0.5);
          await commit();
          // None of this is committed.
          Object.assign(state, { step: 2, junk: true });
          state.model.spare = weights.fill(8);
          delete state.model.weights;
          state.seen.clear();
          await group.barrier();
          if (rank === 0) process.kill(process.pid, 'SIGKILL');
          // Rank 2 waits for a rank that lives, in a group that has lost nobody.
          await (rank === 2 ? pair : group)
            .barrier()
            .catch((cause) => Promise.reject(new Error('wrapped', { cause })));
        }
        while (group.size < 3) await sleep(5).then(commit);
      });
      return { starts, open: allranks.isInitialized() };
    };
    const founders = job.settle(task);
    await job.ranks[0].exited;
    const outcomes = [
      (await job.add().settle(task)).value,
      ...(await founders).slice(1).map(({ value }) => value),
    ];
    const model = (value) => ({ weights: new Float32Array(4).fill(value), spare: new Float32Array(4) });
    const first = { ranks: [0, 1, 2], kept: true, step: 0, model: model(0), seen: new Map(), stale: 0 };
    const extra = [BigInt64Array.of(9n), new Date(5)];
    const committed = (ranks) => ({
      ranks,
      kept: true,
      step: 1,
      model: model(7),
      seen: new Map([['loss', 0.5]]),
      extra,
    });
    const survivor = { starts: [first, committed([1, 2]), committed([1, 2, 3])], open: false };
    expect(outcomes).toEqual([{ starts: [committed([1, 2, 3])], open: false }, survivor, survivor]);
  },
);

test('a commit that only one survivor has made counts, and below minSize the function does not run', async () => {
  const job = await startJob(3);
  const task = async ({ allranks, rank, require }) => {
    const starts = [];
    const state = { step: 0 };
    await allranks.runElastic({ state, minSize: 3, late: rank === 3 }, async ({ group, commit }) => {
      starts.push([group.size, state.step]);
      if (group.ranks[0] !== 0) return;
      state.step = 1;
      const committing = rank === 2 && commit();
      if (rank === 2) await group.send(Uint8Array.of(1), 0).catch(() => {});
      if (rank === 0) await group.recv(new Uint8Array(1), 2).then(() => process.kill(process.pid, 'SIGKILL'));
      await (committing || require('node:events').once(group.signal, 'abort'));
    });
    return starts;
  };
  const survivors = all(job.ranks.slice(1), task);
  await job.ranks[0].settle(task);
  await expect
    .poll(() => job.ranks[1].output, { timeout: 60_000 })
    .toContain('has 2 of the 3 ranks that it needs');
  expect(await job.add().run(task)).toEqual([[3, 1]]);
  expect(await survivors).toEqual(
    Array(2).fill([
      [3, 0],
      [3, 1],
    ]),
  );
});

test('an error of the function is not retried, and nor is a failure in which no rank was lost', async () => {
  const job = await startJob(3);
  const task = async ({ allranks, rank }, fault) => {
    const sizes = [];
    const leave = new AbortController();
    const state = { list: [] };
    const faults = {
      thrown: () => rank === 1 && Promise.reject(new EvalError('mine')),
      signal: () => rank === 1 && leave.abort(new EvalError('preempted')),
      mismatch: (group) => group.allReduce(new Int32Array(1 + rank)),
      abort: (group) => rank === 1 && group.abort('enough'),
      state: () => state.list.push(() => {}),
    };
    const outcome = await allranks
      .runElastic({ state, name: fault, signal: leave.signal }, async ({ group, commit }) => {
        sizes.push(group.size);
        await group.barrier();
        await faults[fault](group);
        await commit();
        return 'done';
      })
      .catch((error) => error.code ?? `${error.name} ${error.message.slice(0, 22)}`);
    return [outcome, ...sizes];
  };
  const goneOn = expect.arrayContaining(['done', 2]);
  expect(await job.run(task, 'thrown')).toEqual([goneOn, ['EvalError mine', 3], goneOn]);
  expect(await job.run(task, 'signal')).toEqual([goneOn, ['EvalError preempted', 3], goneOn]);
  expect(await job.run(task, 'mismatch')).toEqual(Array(3).fill(['ERR_DIST_MISMATCH', 3]));
  expect(await job.run(task, 'abort')).toEqual(Array(3).fill(['ERR_DIST_ABORTED', 3]));
  expect(await job.run(task, 'state')).toEqual(Array(3).fill(['TypeError commit: state.list.0 i', 3]));
});

test('a newcomer does not pass off its own state for that of a job whose last holder has died', async () => {
  const job = await startJob(1);
  const member = job.ranks[0].settle(async ({ allranks }) => {
    await (await allranks.init()).grow({ minSize: 2 });
    process.kill(process.pid, 'SIGKILL');
  });
  const error = await job
    .add()
    .run(({ allranks, failure }) => failure(allranks.runElastic({ state: {}, late: true }, () => {})));
  expect(error.code).toBe('ERR_DIST_STATE_LOST');
  await member;
});

test('wrong arguments are refused before it joins', async () => {
  const job = await startJob(1);
  const messages = await job.ranks[0].run(async ({ allranks, failure }) => {
    const circle = {};
    circle.self = circle;
    const calls = [
      [{}],
      [{ state: [] }],
      [{ state: { url: new URL('file:///') } }],
      [{ state: circle }],
      [{ state: {}, minSize: 0 }],
      [{ state: {}, steps: 1 }],
      [{ state: {} }, 5],
    ];
    const errors = calls.map(([options, run = () => {}]) => failure(allranks.runElastic(options, run)));
    return (await Promise.all(errors)).map(({ message }) => message);
  });
  const causes = [
    /state must be a plain object/,
    /state must be a plain object/,
    /state\.url is/,
    /holds itself/,
    /minSize must be/,
    /no option 'steps'/,
    /must be a function/,
  ];
  expect(messages).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});
