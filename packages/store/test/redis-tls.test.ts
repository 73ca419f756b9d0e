import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createPlainServer } from 'node:net';
import { createServer } from 'node:tls';
import { RedisStore } from '@allranks/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createCertificates } from '../../../tests/harness/certificates.js';
import { freePort } from '../../../tests/harness/ports.js';
import { lacksCommand } from '../../../tests/harness/prerequisites.js';
import { failure, redisForTest, start } from './processes.js';

const contents = ({ cert, key }) => ({ cert: readFileSync(cert), key: readFileSync(key) });

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** With no timeout, a failure that was tried again would hang the test. */
async function refusal(url, tls?) {
  const error = await failure(RedisStore.connect(url, { tls, timeout: Infinity }));
  expect(error.code, error.message).toBe('ERR_DIST_STORE_TLS');
  return error.message;
}

describe.skipIf(lacksCommand('redis-server') || lacksCommand('openssl'))('rediss://', () => {
  let certificates: ReturnType<typeof createCertificates>;
  let root: ReturnType<typeof certificates.authority>;
  let local: typeof root;
  let ca: Buffer;
  beforeAll(() => {
    certificates = createCertificates();
    root = certificates.authority('root');
    local = certificates.issue('localhost', root);
    ca = readFileSync(root.cert);
  });
  afterAll(() => certificates.remove());

  async function serve({ cert, key }, clientsProve = 'no') {
    const port = await freePort();
    const settings = {
      port,
      'cert-file': cert,
      'key-file': key,
      'ca-cert-file': root.cert,
      'auth-clients': clientsProve,
    };
    await redisForTest(
      ...Object.entries(settings).flatMap(([name, value]) => [`--tls-${name}`, String(value)]),
    );
    return `rediss://localhost:${port}`;
  }

  test("sends the host's name, but not an address", async () => {
    const names = [];
    const SNICallback = (name, done) => done(null, void names.push(name));
    const port = await listen(createServer({ ...contents(local), SNICallback }));
    for (const host of ['localhost', '127.0.0.1']) await refusal(`rediss://${host}:${port}`);
    expect(names).toEqual(['localhost']);
  });

  test('says how to trust an authority, and both ways work', async () => {
    const url = await serve(local);
    expect(await refusal(url)).toMatch(/NODE_EXTRA_CA_CERTS.*tls: { ca }/);
    await using store = await RedisStore.connect(url, { tls: { ca } });
    expect(await store.add('n', 1)).toBe(1);
    const env = { NODE_EXTRA_CA_CERTS: root.cert };
    const run = start(`console.log(await (await RedisStore.connect('${url}')).add('n', 1))`, { env });
    expect([await run.line(), await run.exited]).toEqual(['2', 0]);
  });

  test('names what else is wrong with a certificate', async () => {
    const selfSigned = await serve(certificates.issue('localhost', undefined));
    expect(await refusal(selfSigned, { ca })).toMatch(/self.signed.*NODE_EXTRA_CA_CERTS/);
    const misnamed = await serve(certificates.issue('other.invalid', root));
    expect(await refusal(misnamed, { ca })).toMatch(/other\.invalid.*name in the URL/);
    const expired = await serve(certificates.issue('localhost', root, { validity: [-3, -2] }));
    expect(await refusal(expired, { ca })).toMatch(/has expired.*clock/);
  });

  test("gives a client's certificate, or says that the server wants one", async () => {
    const url = await serve(local, 'yes');
    expect(await refusal(url, { ca })).toContain('tls: { cert, key }');
    await using store = await RedisStore.connect(url, { tls: { ca, ...contents(local) } });
    expect(await store.add('n', 1)).toBe(1);
  });

  test('says so if the answer is not TLS', async () => {
    const port = await listen(
      createPlainServer((socket) =>
        socket
          .on('error', () => {})
          .resume()
          .end('-ERR unknown command\r\n'),
      ),
    );
    expect(await refusal(`rediss://localhost:${port}`)).toContain('use redis://');
  });
});

test.each([
  ['redis:', {}, 'rediss://'],
  ['rediss:', true, 'must be an object'],
  ['rediss:', { ca: 'authority.pem' }, 'not the name of a file'],
  ['rediss:', { key: 'no key' }, 'tls cannot be used'],
])('%s refuses tls: %o', async (scheme, tls, message) => {
  const error = await failure(RedisStore.connect(`${scheme}//127.0.0.1:${await freePort()}`, { tls }));
  expect(error).toMatchObject({ name: 'TypeError', message: expect.stringContaining(message) });
});
