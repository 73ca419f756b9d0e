import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect as connectPlain } from 'node:net';
import { connect } from 'node:tls';
import { tlsTransport } from '@allranks/transport-tls';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { createCertificates } from '../../../tests/harness/certificates.js';
import { exchanges, join, portOf } from './two-ranks.js';

const certificates = createCertificates();
const { authority, issue, folder } = certificates;
afterAll(certificates.remove);

const root = authority('root');
const branch = authority('branch', { issuer: root });
const foreign = authority('foreign');
const good = issue('good.ranks.test', root);
const devicesFor = (...options) => Promise.all(options.map((each) => tlsTransport.createDevice(each)));

function fromTheManual() {
  const manual = readFileSync(new URL('../../../docs/tls.md', import.meta.url), 'utf8');
  execFileSync('sh', ['-ec', /```sh\n(openssl[^`]+)```/.exec(manual)[1]], { cwd: folder, stdio: 'pipe' });
  const [cert, key, ca] = ['rank.pem', 'rank.key', 'ca.pem'].map((name) => `${folder}/${name}`);
  return { cert, key, ca, peerName: 'ranks.example.org' };
}

describe('ranks connect', () => {
  const twice = (options) => [options, options];
  const outsider = issue('outsider.test', foreign);
  it.each([
    ["with the manual's certificates", twice(fromTheManual())],
    ['through an intermediate authority', [good, issue('leaf.test', branch)]],
    ['trusting only the intermediate', twice({ ...issue('leaf.test', branch), ca: branch.cert })],
    ['with one self-signed certificate', twice(issue('self.test', undefined))],
    ['with RSA at one end', [good, issue('rsa.test', root, { rsaBits: 2048 })]],
    ['with two authorities', [good, outsider].map((each) => ({ ...each, ca: [root.cert, foreign.cert] }))],
    [
      'by domain and by IP address',
      [
        { ...good, peerName: ['other.test', '192.0.2.7'] },
        { ...issue('numeric', root, { names: 'IP:192.0.2.7' }), peerName: '.ranks.test' },
      ],
    ],
  ])('%s', async (_, options) => {
    const { contexts, connecting } = join(await devicesFor(...options));
    await Promise.all(connecting);
    expect(await exchanges(contexts, 1000)).toBe(true);
  });
});

describe('both ranks say why a certificate is refused', () => {
  const stale = authority('stale', { issuer: root, validity: [-9, -1] });
  it.each([
    ['expired', issue('bad', root, { validity: [-9, -1] }), {}, /\(CN=bad\) expired on \w+/, /has expired/],
    ['from an expired authority', issue('bad', stale), {}, /authority \(CN=stale\) expired/, /has expired/],
    [
      'not valid yet',
      issue('bad', root, { validity: [1, 2] }),
      {},
      /is not valid before/,
      /not be valid yet/,
    ],
    [
      'foreign',
      { ...issue('bad', foreign), ca: root.cert },
      {},
      /not signed by an authority in this rank's `ca`: its issuer is CN=foreign/,
      /not signed by an authority in the peer's `ca`/,
    ],
    [
      'from an authority with the right name and another key',
      { ...issue('bad', authority('root')), ca: root.cert },
      {},
      /not signed by an authority in this rank's `ca`/,
      /not signed by an authority in the peer's `ca`/,
    ],
    ['for another purpose', issue('bad', root, { usage: 'codeSigning' }), {}, /another purpose/, /key usage/],
    [
      'for another name',
      issue('badranks.test', root),
      { peerName: '.ranks.test' },
      /is not for the name .ranks.test/,
      /lack the name/,
    ],
  ])('%s', async (_, bad, strictness, refusing, refused) => {
    const { connecting } = join(await devicesFor({ ...good, ...strictness }, bad));
    const failure = (message, rank) => ({
      reason: { name: 'DistNetworkError', ranks: [rank], message: expect.stringMatching(message) },
    });
    expect(await Promise.allSettled(connecting)).toMatchObject([failure(refusing, 1), failure(refused, 0)]);
  });
});

describe('a listener', () => {
  async function listen() {
    const device = await tlsTransport.createDevice(good);
    onTestFinished(() => device.close());
    return portOf(device.createContext(0, 2).createPair(1).address());
  }
  const client = (port, options) => {
    const socket = connect({
      host: '127.0.0.1',
      port,
      ca: readFileSync(root.cert),
      servername: 'good.ranks.test',
      ...options,
    });
    onTestFinished(() => void socket.destroy());
    return socket.resume();
  };
  const identity = { cert: readFileSync(good.cert), key: readFileSync(good.key) };

  it('chooses TLS 1.3 and AES-128-GCM', async () => {
    const socket = client(await listen(), identity);
    await once(socket, 'secureConnect');
    expect(socket.getCipher()).toMatchObject({ version: 'TLSv1.3', name: 'TLS_AES_128_GCM_SHA256' });
  });

  it.each([
    ['no certificate', {}, /CERTIFICATE_REQUIRED/],
    ['TLS 1.2', { ...identity, maxVersion: 'TLSv1.2' }, /PROTOCOL_VERSION/],
  ])('turns away a client with %s', async (_, options, code) => {
    const [error] = await once(client(await listen(), options), 'error');
    expect(error.code).toMatch(code);
  });

  it('answers a plain allranks peer with an alert, and anything else with nothing', async () => {
    const port = await listen();
    const answerTo = async (opening) => {
      const socket = connectPlain(port, '127.0.0.1');
      socket.write(opening);
      return [...Buffer.concat(await socket.toArray())];
    };
    expect(await answerTo('allranks')).toEqual([21, 3, 3, 0, 2, 2, 70]);
    expect(await answerTo('GET / HTTP/1.1\r\n\r\n')).toEqual([]);
  });

  it('does not open with a key that is too weak', async () => {
    await expect(tlsTransport.createDevice(issue('weak', root, { rsaBits: 512 }))).rejects.toThrow(
      /key too small/,
    );
  });

  it('does not open with a misspelt option', async () => {
    await expect(tlsTransport.createDevice({ ...good, peername: 'a' })).rejects.toThrow(
      /no option 'peername'/,
    );
  });
});
