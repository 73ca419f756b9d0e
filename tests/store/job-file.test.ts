import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

// Rank 0 deletes the file once all have opened it, and its next init makes another under the same name.
const PROGRAM = `
  import { init } from '@allranks/collectives';
  const first = await init();
  if (first.rank === 1) {
    await first.store.get('closing');
    await first.store.get('never', { timeout: 500 }).catch((error) => console.log(error.name));
  } else await first.store.set('closing', '');
  await first.close();
  const second = await init();
  await second.barrier();
  await second.close();`;

test('a job that meets in a file keeps its store while a faster rank starts the next init', async () => {
  const job = { OMPI_COMM_WORLD_SIZE: '2', OMPI_COMM_WORLD_LOCAL_SIZE: '2', PMIX_NAMESPACE: randomUUID() };
  const ranks = ['0', '1'].map((rank) =>
    promisify(execFile)(process.execPath, ['--input-type=module', '-e', PROGRAM], {
      cwd: fileURLToPath(new URL('.', import.meta.url)),
      env: { ...process.env, ...job, OMPI_COMM_WORLD_RANK: rank },
    }),
  );
  expect((await Promise.all(ranks)).map(({ stdout }) => stdout)).toEqual(['', 'DistTimeoutError\n']);
});
