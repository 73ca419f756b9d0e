import { runLocal } from '@allranks/collectives';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { startRanks } from '../harness/ranks.js';
import { ABOVE_THE_BACKEND, caseNames, runCase } from './cases/index.js';

const OF_THIS_SYSTEM = process.platform === 'linux' ? 'tcp shm tls uv net unix' : 'uv net';
/** Separate entries with spaces, since one entry may be a list such as `shm,tcp`. */
const BACKENDS = (process.env.ALLRANKS_TEST_BACKENDS ?? OF_THIS_SYSTEM).split(/\s+/);

const RUN_CASE = { module: new URL('./cases/index.js', import.meta.url), name: 'runCase' };

function suite(title, size, full, optionsOf) {
  describe(title, () => {
    let job: Awaited<ReturnType<typeof startRanks>>;
    beforeAll(async () => {
      job = await startRanks(size, optionsOf());
    });
    afterAll(() => job?.close());

    test.each(caseNames(size))('%s', async (name) => {
      try {
        await job.run(RUN_CASE, name, full && !ABOVE_THE_BACKEND.includes(name));
      } catch (error) {
        // The other ranks are still inside the case, and would fail the next one too.
        await job.close();
        job = await startRanks(size, optionsOf());
        throw error;
      }
    });
    test('the world closes', () => job.run(({ world }) => world.close()));
  });
}

describe('in one thread', () => {
  test.each(caseNames(4))('%s', async (name) => {
    const full = ABOVE_THE_BACKEND.includes(name);
    await runLocal(full ? 5 : 4, (world) => runCase({ world }, name, full), { timeout: 90_000 });
  });
});

let certificates: ReturnType<typeof createCertificates> | undefined;
afterAll(() => certificates?.remove());

function environmentOf(backend) {
  if (!backend.includes('tls')) return {};
  certificates ??= createCertificates();
  return tlsEnvironment(certificates.issue('rank', certificates.authority('root')));
}

for (const backend of BACKENDS) {
  const options = () => ({ backend, env: environmentOf(backend) });
  if (backend === 'tcp') suite('1 to 9 ranks over tcp', 9, true, options);
  else suite(`4 ranks over ${backend}`, 4, false, options);
}

if (BACKENDS.includes('tcp')) {
  suite('4 ranks over two interfaces, connected lazily', 4, false, () => ({
    backend: 'tcp',
    env: { ALLRANKS_SOCKET_IFNAME: 'lo,127.0.0.0/8' },
    init: { connect: 'lazy' },
  }));
}
