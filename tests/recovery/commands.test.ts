import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cleanEnv, nodeBinary } from '../harness/ranks.js';

const cwd = fileURLToPath(new URL('../..', import.meta.url));
const node = (line) => promisify(execFile)(nodeBinary, line.split(' '), { cwd, env: cleanEnv() });

test('the example finishes its training after a rank is killed', async () => {
  const { stdout } = await node('packages/cli/bin/allranks.js run -n 4 --replace 1 examples/recovery.js');
  expect(stdout).toContain('ranks 1, 2, 3 go on from step 100');
  // On a busy machine the training may end before the newcomer is up.
  const ranks = stdout.includes('ranks 1, 2, 3, 4 go on') ? 4 : 3;
  expect(stdout.match(/learned y = 3\.000 x \+ 2\.000/g)).toHaveLength(ranks);
});

test('a few rounds of chaos pass', async () => {
  const { stdout } = await node('tools/chaos.mjs --rounds 5 --seed 1 --heartbeat 4000');
  expect(stdout).toContain('5 of 5 rounds passed');
});
