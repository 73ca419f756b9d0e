import { execFile, execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { lacksNamespaces } from '../../tests/harness/namespaces.js';
import { BURST, leastTime } from '../wire/bounds.js';

const command = fileURLToPath(new URL('../wire.js', import.meta.url));

// Six ranks, with blocks of 1 MB. At 8 Mbit/s a link takes a second for each.
test.each([
  ['allReduce', 8],
  ['broadcast', 6],
  ['reduce', 6],
  ['allGather', 4],
  ['reduceScatter', 4],
  ['allToAll', 8],
] as const)('%s on three hosts of two ranks loads a host with %i blocks', (collective, blocks) => {
  for (const interfaces of [1, 2]) {
    const time = leastTime(collective, { hosts: 3, ranks: 2, interfaces }, 6e6, 8);
    expect(time).toBeCloseTo((1000 * blocks) / interfaces - BURST / 1000);
  }
});

test.skipIf(lacksNamespaces())('no collective beats the links, and no namespace is left', async () => {
  const words = '--layouts 2x1 --mib 0.5 --mbit 100 --calls 1'.split(' ');
  const run = promisify(execFile)(process.execPath, [command, ...words]);
  const shares = (await run).stdout.match(/[\d.]+(?= \([\d.,]+ ms\))/g);
  expect(shares.map(Number).filter((share) => share <= 1)).toHaveLength(6);
  expect(execFileSync('ip', ['netns'], { encoding: 'utf8' })).not.toContain(`allranks-${run.child.pid}-`);
});
