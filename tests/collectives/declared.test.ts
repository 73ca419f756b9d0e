import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { createCollectiveGroup, joinCollectiveGroup } from '@allranks/collectives';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';

const ENTRY = new URL('./declared-worker.js', import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'allranks-declared-'));
vi.stubEnv('TMPDIR', folder);
afterAll(() => rmSync(folder, { recursive: true }));

test('a driver declares a group over threads and processes, and nothing is left when they end', async () => {
  const threads = ['a', 'b'].map((id) => new Worker(ENTRY, { argv: [id], execArgv: [] }));
  const child = fork(ENTRY, ['c'], { execArgv: [] });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await Promise.all(threads.map((thread) => thread.terminate()));
  });
  const workers = [...threads, child];
  const [reports, exits] = ['message', 'exit'].map((event) =>
    Promise.all(workers.map((each) => once(each, event))),
  );

  await expect(createCollectiveGroup(workers, { ranks: [0, 1] })).rejects.toThrow(/3 workers, but 2 ranks/);
  await expect(createCollectiveGroup([child, child])).rejects.toThrow(/twice/);
  await expect(createCollectiveGroup([{}])).rejects.toThrow(TypeError);
  await createCollectiveGroup(workers, { name: 'team', ranks: [2, 0, 1], backend: 'tcp' });
  await expect(createCollectiveGroup(workers, { name: 'team' })).rejects.toThrow(/already/);

  expect((await reports).map(([report]) => report)).toEqual(
    [2, 0, 1].map((rank) => ({ rank, backend: 'tcp', ids: ['b', 'c', 'a'] })),
  );
  await exits;
  expect(readdirSync(join(folder, `allranks-${process.getuid()}`))).toEqual([]);
  await expect(createCollectiveGroup(workers)).rejects.toThrow(/has ended/);
});

test('a worker for which nothing is declared times out', async () => {
  await expect(joinCollectiveGroup('nobody', { timeout: 50 })).rejects.toThrow(
    /No driver declared a group called 'nobody'/,
  );
});
