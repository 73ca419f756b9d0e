import { afterAll, beforeAll, expect, it } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { type Job, startRanks } from '../harness/ranks.js';

const certificates = createCertificates();
const root = certificates.authority('root');
const good = certificates.issue('good.test', root);
let job: Job;

beforeAll(async () => {
  job = await startRanks(2, { backend: 'tls', env: tlsEnvironment(good), init: false });
});
afterAll(async () => {
  await job?.close();
  certificates.remove();
});

it('joins and reduces with the variables alone', async () => {
  const results = await job.run(async ({ allranks, rank }) => {
    const group = await allranks.init();
    const data = Int32Array.of(rank + 1, 10 * rank + 10);
    await group.allReduce(data);
    await group.close();
    return [group.backend, ...data];
  });
  expect(results).toEqual([0, 1].map(() => ['tls', 3, 30]));
});

const using = (tls) => ({ transports: { tls } });

it.each([
  ['a missing certificate', using({ cert: 'nowhere.pem' }), /Cannot read the file 'nowhere.pem'/],
  ['a key that does not fit', using({ key: root.key }), /is not the key of the certificate/],
  ['an expired certificate', using(certificates.issue('old', root, { validity: [-9, -1] })), /expired/],
  ['a foreign certificate', using(certificates.issue('self', undefined)), /not signed by an authority/],
  ['plain TCP', { backend: 'tcp' }, /tls.*tcp|tcp.*tls/],
])('tells both ranks when one has %s', async (name, options, message) => {
  const errors = await job.run(
    ({ allranks, rank, failure }, name, options) =>
      failure(allranks.init({ name, timeout: 60_000, ...(rank === 1 ? options : {}) })),
    name,
    options,
  );
  for (const error of errors) expect(error.message).toMatch(message);
});
