// Variables as a .env file from Windows, or a careless edit, leaves them.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TCPStore } from '@allranks/store';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../harness/ports.js';
import { startRanks } from '../harness/ranks.js';
import { allranks, expectJob, runOn, worker, workerFile } from './job.js';

const folder = mkdtempSync(join(tmpdir(), 'allranks-variables-'));
afterAll(() => rmSync(folder, { recursive: true }));

const inFolder = (cwd) => ({ prefix: ['sh', '-c', 'cd "$0" && exec "$@"', cwd] });

test('a job forms although every variable ends in a space or a carriage return', async () => {
  const cwd = mkdtempSync(`${folder}/`);
  const shared = {
    WORLD_SIZE: 3,
    MASTER_ADDR: '127.0.0.1',
    MASTER_PORT: await freePort(),
    ALLRANKS_SECRET: 'open sesame',
    ALLRANKS_BACKEND: 'shm,tcp',
    ALLRANKS_DEBUG: 'info',
    ALLRANKS_TRACE: 'traces',
    ALLRANKS_CHUNK_BYTES: 65_536,
    ALLRANKS_HEARTBEAT_TIMEOUT: 60_000,
    ALLRANKS_SOCKET_IFNAME: 'lo',
    ALLRANKS_SHM_SINGLE_COPY: 0,
    ALLRANKS_TLS_CERT: '',
  };
  const runs = ['\r', ' ', ''].map((ending, RANK) => {
    const env = Object.entries({ ...shared, RANK }).map(([name, value]) => [name, value + ending]);
    return runOn(inFolder(cwd), worker, Object.fromEntries(env));
  });
  expectJob(await Promise.all(runs), 3);
  expect(readdirSync(cwd)).toEqual(['traces']);
  const merged = await runOn(inFolder(cwd), [...allranks, 'trace'], { ALLRANKS_TRACE: 'traces\r' });
  expect(merged.stdout, merged.stderr).toContain('3 ranks');
});

test.for(['0', 'False\r'])('%j turns traces and logs off', async (value) => {
  const cwd = mkdtempSync(`${folder}/`);
  const run = await runOn(inFolder(cwd), worker, { ALLRANKS_TRACE: value, ALLRANKS_DEBUG: value });
  expectJob([run], 1);
  expect([readdirSync(cwd), run.stderr]).toEqual([[], '']);
});

test.for(['sesame \n', '  '])(
  'the secret %j is the same in a variable and an option, and guards',
  async (secret) => {
    const store = await TCPStore.listen({ secret });
    onTestFinished(() => store.close());
    await expect(TCPStore.connect({ port: store.port, secret: '' })).rejects.toThrow(/demands a secret/);
    const job = await startRanks(2, {
      launcher: false,
      env: (rank) => (rank === 0 ? { ALLRANKS_SECRET: secret } : {}),
      init: false,
    });
    onTestFinished(() => job.close());
    const task = async ({ allranks, rank, require }, port, given) => {
      const secret = rank === 0 ? undefined : given;
      const store = await require('@allranks/store').TCPStore.connect({ port, secret });
      const world = await allranks.init({ store, secret, rank, worldSize: 2 });
      return world.allGatherObject(rank).finally(() => world.close());
    };
    expect(await job.run(task, store.port, secret)).toEqual(Array(2).fill([0, 1]));
  },
);

test('launchers agree on a secret that has a line end on one node, and hand it to their workers', async () => {
  const flags = `run --nnodes 2 --master-addr 127.0.0.1 --master-port ${await freePort()} --node-rank`.split(
    ' ',
  );
  const runs = ['sesame\r', 'sesame'].map((ALLRANKS_SECRET, node) =>
    runOn({ prefix: [] }, [...allranks, ...flags, `${node}`, workerFile], { ALLRANKS_SECRET }),
  );
  expectJob(await Promise.all(runs), 2);
});
