import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { createCertificates, tlsEnvironment } from '../../../tests/harness/certificates.js';
import { readCredentials } from '../src/credentials.js';

const certificates = createCertificates();
const root = certificates.authority('root');
const paths = certificates.issue('rank.test', certificates.authority('branch', { issuer: root }));
const other = certificates.issue('other.test', root);
const read = (path) => readFileSync(path, 'utf8');
const texts = { cert: read(paths.cert), key: read(paths.key), ca: read(paths.ca) };
const expected = { ...texts, peer_names: '' };
const each = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, value]) => [name, change(value, name)]));
const encrypted = (type) =>
  createPrivateKey(texts.key).export({ format: 'pem', type, cipher: 'aes-256-cbc', passphrase: 'pässword' });

function saved(contents, name) {
  const path = join(certificates.folder, `saved-${name}`);
  writeFileSync(path, contents);
  return path;
}

afterEach(() => vi.unstubAllEnvs());
afterAll(certificates.remove);

describe('the same credentials are read', () => {
  it.each([
    ['paths', paths],
    ['file URLs', each(paths, (path) => pathToFileURL(path))],
    ['PEM text', texts],
    ['bytes', each(texts, (text) => new TextEncoder().encode(text))],
    [
      'a chain in the wrong order',
      {
        ...texts,
        cert: texts.cert
          .split(/(?=-----BEGIN)/)
          .reverse()
          .join(''),
      },
    ],
    ['one file with key and chain', { ...texts, cert: texts.key + texts.cert, key: texts.cert + texts.key }],
    ['an encrypted PKCS #8 key', { ...texts, key: encrypted('pkcs8'), passphrase: 'pässword' }],
    ['an encrypted traditional key', { ...texts, key: encrypted('sec1'), passphrase: 'pässword' }],
    [
      'DER',
      {
        ...texts,
        ca: new X509Certificate(texts.ca).raw,
        key: createPrivateKey(texts.key).export({ format: 'der', type: 'pkcs8' }),
      },
    ],
  ])('from %s', async (_, options) => {
    expect(await readCredentials(options)).toEqual(expected);
  });

  it.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['indentation', (text) => text.replace(/^/gm, '    ')],
    ['spaces for line ends', (text) => text.replaceAll('\n', ' ')],
    ['escaped line ends', (text) => JSON.stringify(text)],
    ['no line end between blocks', (text) => text.replaceAll('-----\n-----', '----------').trim()],
    ['comments', (text) => `Bag Attributes\n  friendlyName: café\n${text}# end\n`],
  ])('from files with %s', async (_, change) => {
    expect(await readCredentials(each(texts, (text, name) => saved(change(text), name)))).toEqual(expected);
  });

  it.each([
    ['word', 'word \r'],
    ['word ', 'word '],
    ['word ', 'word \r'],
    [' ', ' '],
  ])('from variables with line ends, and the passphrase %j typed as %j', async (passphrase, typed) => {
    const key = createPrivateKey(texts.key).export({
      format: 'pem',
      type: 'pkcs8',
      cipher: 'aes-256-cbc',
      passphrase,
    });
    for (const [name, value] of Object.entries(tlsEnvironment({ ...paths, key })))
      vi.stubEnv(name, `${value}\r`);
    vi.stubEnv('ALLRANKS_TLS_PASSPHRASE', typed);
    vi.stubEnv('ALLRANKS_TLS_PEER_NAME', '\r');
    expect(await readCredentials({})).toEqual(expected);
  });

  it('from the environment alone, where options win', async () => {
    const environment = {
      ...tlsEnvironment({ ...paths, key: saved(encrypted('pkcs8'), 'key') }),
      ALLRANKS_TLS_PASSPHRASE: 'pässword',
      ALLRANKS_TLS_PEER_NAME: 'a.test, .b.test',
    };
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
    expect(await readCredentials({})).toEqual({ ...expected, peer_names: 'a.test,.b.test' });
    expect(await readCredentials({ ...other, peerName: ['c.test'] })).toMatchObject({
      cert: read(other.cert),
      peer_names: 'c.test',
    });
  });
});

describe('an error names the cause', () => {
  it.each([
    ['no certificate', { cert: undefined }, /Missing: the option cert or ALLRANKS_TLS_CERT\.$/],
    ['an empty list of authorities', { ca: [] }, /Missing: the option ca or ALLRANKS_TLS_CA/],
    [
      'a missing file',
      { ca: 'nowhere.pem' },
      /Cannot read the file 'nowhere.pem' in the option ca \(ENOENT\)/,
    ],
    ["another's key", { key: other.key }, /is not the key of the certificate \(CN=rank.test\)/],
    ['a key for the certificate', { cert: paths.key }, /option cert holds no certificate, only PRIVATE KEY/],
    ['a certificate for the key', { key: paths.cert }, /option key holds no private key, only CERTIFICATE/],
    ['an empty file', { cert: new Uint8Array() }, /holds no certificate in PEM or DER form/],
    ['a chain that is cut short', { cert: texts.cert.slice(0, -60) }, /is cut short/],
    ['a lost line', { ca: texts.ca.replace(/\n.*/, '') }, /holds a damaged certificate/],
    [
      'no passphrase',
      { key: encrypted('pkcs8') },
      /is encrypted. Set the option passphrase or ALLRANKS_TLS_PASS/,
    ],
    ['a wrong passphrase', { key: encrypted('sec1'), passphrase: 'no' }, /cannot be decrypted/],
  ])('for %s', async (_, change, message) => {
    await expect(readCredentials({ ...paths, ...change })).rejects.toMatchObject({
      name: 'DistBackendError',
      code: 'ERR_DIST_TLS_CREDENTIALS',
      message: expect.stringMatching(message),
    });
  });

  it('without repeating a key that was taken for a path', async () => {
    const body = texts.key.split('\n').slice(1, -2);
    for (const key of [body.join('\n'), body.join(''), Buffer.from(texts.key).toString('base64')]) {
      const error = await readCredentials({ ...paths, key }).catch((thrown) => thrown);
      expect(error.message).toMatch(/^The value of the option key is neither a file \(\w+\) nor PEM text/);
      expect(error.cause).toBeUndefined();
    }
  });

  it.each([{ cert: 7 }, { peerName: [] }, { peerName: '' }, { peerName: '*.test' }])(
    'for the wrong argument %o',
    async (change) => {
      await expect(readCredentials({ ...paths, ...change })).rejects.toThrow(TypeError);
    },
  );
});
