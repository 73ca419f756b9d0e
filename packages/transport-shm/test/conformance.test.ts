import { listCases } from '@allranks/conformance';
import { shmTransport } from '@allranks/transport-shm';
import { describe, test } from 'vitest';

describe.each(['rings', 'single-copy'])('conformance with %s', (mode) => {
  const cases = listCases({
    createDevice: () => shmTransport.createDevice({ singleCopy: mode === 'single-copy' }),
    deviceModule: new URL(`./fixtures/device.mjs?${mode}`, import.meta.url),
  });
  for (const { name, run } of cases) test(name, run);
});
