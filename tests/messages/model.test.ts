// Random sends and receives that time out and are aborted, held against a model. CONTRIBUTING.md has the variables.
import { expect, onTestFinished, test } from 'vitest';
import { startRanks } from '../harness/ranks.js';
import { endingsOf, judge } from './model/judge.js';
import { planRound, RANKS, topicsOf } from './model/plan.js';
import { SETUPS } from './setups.js';
import { PATIENCE, wholeNumber } from './variables.js';

const LEAST_ROUNDS = 20;
const SEED = wholeNumber('ALLRANKS_TEST_SEED', 1);
const ROUNDS = Math.max(LEAST_ROUNDS, wholeNumber('ALLRANKS_TEST_ROUNDS', 0));

const ENDINGS = ['send', 'recv', 'sendObject', 'recvObject'].flatMap((call) =>
  ['done', 'timeout', 'signal'].map((outcome) => `${call} ${outcome}`),
);

const task = (name) => ({ module: new URL('./model/rank.js', import.meta.url), name });

async function runInTime(job, name, ...args) {
  let timer: NodeJS.Timeout;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`'${name}' was not over after ${PATIENCE} ms`)), PATIENCE);
  });
  return Promise.race([job.run(task(name), ...args), late]).finally(() => clearTimeout(timer));
}

async function runRound(job, plan) {
  const problems = [];
  const note = (error) => void problems.push(error.message);
  await runInTime(job, 'play', plan, PATIENCE)
    .then(() => runInTime(job, 'drain', topicsOf(plan)))
    .catch(note);
  const reports = (await runInTime(job, 'report').catch(note)) ?? [];
  return { problems: [...problems, ...judge(reports)], endings: endingsOf(reports) };
}

for (const { name, native, options } of SETUPS) {
  // Each part of a round has its own time limit, so any number of rounds may run.
  test(`exactly the sends that succeed are received, in order, over ${name}`, { timeout: 0 }, async () => {
    const job = await startRanks(RANKS, options);
    onTestFinished(() => job.close());
    await runInTime(job, 'prepare');

    const seen = new Set();
    for (let round = 0; round < ROUNDS; round++) {
      const { problems, endings } = await runRound(job, planRound([SEED, name], round, native));
      for (const ending of endings) seen.add(ending);
      if (problems.length === 0) continue;
      const replay = [
        `ALLRANKS_TEST_SEED=${SEED} ALLRANKS_TEST_ROUNDS=${round + 1}`,
        `npx vitest run --config ../vitest.config.mjs --root . messages/model -t 'over ${name}$'`,
      ];
      expect.fail(
        [
          `Round ${round} of seed ${SEED} has ${problems.length} problems. To make the same calls again, in tests/:`,
          replay.join(' '),
          ...problems.slice(0, 12),
        ].join('\n'),
      );
    }
    expect(
      ENDINGS.filter((ending) => !seen.has(ending)),
      'endings that never occurred',
    ).toEqual([]);
    await runInTime(job, 'close');
  });
}
