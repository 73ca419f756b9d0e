import { runLocal } from '@allranks/collectives';
import { afterAll, describe, test } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { ABOVE_THE_BACKEND, caseNames, ON_ANY_LINK, runCase } from './cases/index.js';
import { suite } from './suite.js';

const OF_THIS_SYSTEM = process.platform === 'linux' ? 'shm tcp tls uv net unix' : 'uv net';
/** Separate entries with spaces, since one entry may be a list such as `shm,tcp`. */
const BACKENDS = (process.env.ALLRANKS_TEST_BACKENDS ?? OF_THIS_SYSTEM).split(/\s+/);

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

// The first transport takes all cases on its executor, as the ranks in one thread do on the portable one.
const names = caseNames(4).filter((name) => !ON_ANY_LINK.includes(name));

for (const [index, backend] of BACKENDS.entries()) {
  suite(
    `4 ranks over ${backend}`,
    4,
    () => ({ backend, env: environmentOf(backend) }),
    index > 0 ? { names } : {},
  );
}

if (BACKENDS.includes('tcp')) {
  const options = {
    backend: 'tcp',
    env: { ALLRANKS_SOCKET_IFNAME: 'lo,127.0.0.0/8' },
    init: { connect: 'lazy' },
  };
  suite('4 ranks over two interfaces, connected lazily', 4, () => options, { names });
}
