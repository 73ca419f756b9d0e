import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createWorkbench, expectedSums, expectTraining, root, sumsIn } from './project.js';

// It compiles the engine and two transports, so only `npm run check:git` runs it. It installs the last commit.
test.runIf(process.env.ALLRANKS_TEST_GIT)(
  'the umbrella installs from git',
  { timeout: 1_000_000 },
  async () => {
    const bench = await createWorkbench();
    onTestFinished(bench.remove);
    const project = bench.project('from-git');
    await project.run(['npm', 'install', `git+${pathToFileURL(root)}`]);
    const output = await project.run(['npx', '--no', 'allranks', 'run', '-n', '4', 'sum.js', 'allranks']);
    expect(sumsIn(output)).toEqual(expectedSums(4, 'shm,tcp'));
    await project.run(['npm', 'install', '--ignore-scripts', '@tensorflow/tfjs@4']);
    await expectTraining(project, 'allranks/tfjs', 'tfjs');
    expect(bench.lookups).toEqual([]);
  },
);
