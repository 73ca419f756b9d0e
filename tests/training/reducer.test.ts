import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Job, startRanks } from '../harness/ranks.js';
import * as reducerCases from './reducer-cases.js';
import * as replicaCases from './replica-cases.js';

const CASES = { 'reducer-cases.js': reducerCases, 'replica-cases.js': replicaCases };
const inWords = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const UNIX = ['--import', import.meta.resolve('allranks-transport-unix')];

describe.each([
  { size: 1, backend: 'auto' },
  { size: 2, backend: 'unix', execArgv: UNIX },
  { size: 3, backend: 'tcp' },
  { size: 3, backend: 'gloo' },
  { size: 4, backend: 'auto' },
])('GradientReducer and checkReplicas on $size ranks over $backend', ({ size, ...options }) => {
  let job: Job;
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'allranks-reducer-'));
    job = await startRanks(size, options);
  });
  afterAll(async () => {
    await job?.close();
    rmSync(folder, { recursive: true });
  });

  for (const [file, cases] of Object.entries(CASES)) {
    for (const name of Object.keys(cases)) {
      if (name.startsWith('blocking') && ['unix', 'gloo'].includes(options.backend)) continue;
      if (name.includes('Peer') && size === 1) continue;
      test(inWords(name), () => job.run({ module: new URL(file, import.meta.url), name }, folder));
    }
  }

  // Gloo's ranks do not tell each other who died first.
  if (size === 1 || options.backend === 'gloo') return;
  test('reports a rank that dies in the middle of a step from finish or join, and nowhere else', async () => {
    await job.run(async ({ allranks, world, state }) => {
      const parameters = { first: new Float32Array(9), last: new Float32Array(9) };
      state.reducer = await allranks.GradientReducer.create(world, parameters, { bucketBytes: 1 });
      await world.barrier();
    });
    const [victim, ...survivors] = job.ranks.toReversed();
    const onSurvivors = (task) => Promise.all(survivors.map((each) => each.run(task)));
    await onSurvivors(({ state, rank, failure }) => {
      if (rank === 1) state.joined = failure(state.reducer.join());
      else state.reducer.submit('last', new Float32Array(9));
    });
    victim.kill();
    await victim.exited;
    const errors = await onSurvivors(async ({ state, sleep, failure }) => {
      await sleep(100); // time for an unhandled rejection to end the process
      if (state.joined) return state.joined;
      state.reducer.submit('first', new Float32Array(9));
      return failure(state.reducer.finish());
    });
    for (const error of errors) expect(error).toMatchObject({ name: 'DistNetworkError', ranks: [size - 1] });
  });
});
