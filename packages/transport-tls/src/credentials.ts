import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { inspect } from 'node:util';
import { readVariable } from '@allranks/core';
import type { TlsOptions } from './options.js';
import { credentialsError, type PemFile, readPem } from './pem.js';

type Setting = readonly [value: unknown, origin: string];

const VARIABLES = {
  cert: 'ALLRANKS_TLS_CERT',
  key: 'ALLRANKS_TLS_KEY',
  ca: 'ALLRANKS_TLS_CA',
  passphrase: 'ALLRANKS_TLS_PASSPHRASE',
  peerName: 'ALLRANKS_TLS_PEER_NAME',
} as const;

function setting(options: TlsOptions, name: keyof typeof VARIABLES): Setting {
  if (options[name] !== undefined) return [options[name], `the option ${name}`];
  return [readVariable(VARIABLES[name]), VARIABLES[name]];
}

/** The spaces around a variable's value may be part of the passphrase. Only the key can tell. */
function passphrases(options: TlsOptions): [candidates: unknown[], origin: string] {
  const [value, origin] = setting(options, 'passphrase');
  const verbatim = options.passphrase === undefined && process.env[VARIABLES.passphrase];
  return [
    verbatim ? [...new Set([verbatim, verbatim.replace(/\r?\n?$/, ''), value ?? verbatim])] : [value],
    origin,
  ];
}

function requireAll(options: TlsOptions): void {
  const missing = (['cert', 'key', 'ca'] as const).filter((name) => {
    const [value] = setting(options, name);
    return value === undefined || value === '' || (Array.isArray(value) && value.length === 0);
  });
  if (missing.length === 0) return;
  throw credentialsError(
    'The tls backend needs a certificate, its key and the authority that signs the certificates of all ranks. ' +
      `Missing: ${missing.map((name) => `the option ${name} or ${VARIABLES[name]}`).join('; ')}.`,
  );
}

const contentsOf = ({ blocks }: PemFile) => [...new Set(blocks.map(({ type }) => type))].join(' and ');

function certificatesOf(file: PemFile): X509Certificate[] {
  const blocks = file.blocks.filter(({ type }) => type.endsWith('CERTIFICATE'));
  if (blocks.length === 0 && file.blocks.length > 0) {
    throw credentialsError(`${file.label} holds no certificate, only ${contentsOf(file)}`);
  }
  try {
    return blocks.length > 0
      ? blocks.map(({ text }) => new X509Certificate(text))
      : [new X509Certificate(file.bytes)];
  } catch (error) {
    const problem = blocks.length > 0 ? 'a damaged certificate' : 'no certificate in PEM or DER form';
    throw credentialsError(`${file.label} holds ${problem}`, error);
  }
}

function keyOf(file: PemFile, [passphrase, ...others]: readonly unknown[], origin: string): KeyObject {
  if (passphrase !== undefined && typeof passphrase !== 'string') {
    throw new TypeError(`Expected a string in ${origin}`);
  }
  const block = file.blocks.find(({ type }) => type.endsWith('PRIVATE KEY'));
  if (!block && file.blocks.length > 0) {
    throw credentialsError(`${file.label} holds no private key, only ${contentsOf(file)}`);
  }
  const encrypted = block !== undefined && /ENCRYPTED(?: PRIVATE|\n)/.test(block.text);
  if (encrypted && passphrase === undefined) {
    throw credentialsError(
      `${file.label} is encrypted. Set the option passphrase or ${VARIABLES.passphrase}.`,
    );
  }
  try {
    return createPrivateKey(
      block ? { key: block.text, passphrase } : { key: file.bytes, format: 'der', type: 'pkcs8', passphrase },
    );
  } catch (error) {
    if (others.length > 0) return keyOf(file, others, origin);
    if (encrypted)
      throw credentialsError(`${file.label} cannot be decrypted with the passphrase in ${origin}`, error);
    const problem = block ? 'a damaged key' : 'no private key in PEM or PKCS #8 form';
    throw credentialsError(`${file.label} holds ${problem}`, error);
  }
}

function peerNamesOf([value, origin]: Setting): string[] {
  if (value === undefined) return [];
  const names: unknown[] =
    typeof value === 'string' ? value.split(',').map((name) => name.trim()) : [value].flat();
  // An empty list must not pass for "no check".
  if (names.length > 0 && names.every((name) => typeof name === 'string' && /^[\w.:-]+$/.test(name))) {
    return names as string[];
  }
  throw new TypeError(
    `Expected DNS names or IP addresses in ${origin}, with a leading dot for a whole domain, but got ${inspect(value)}`,
  );
}

/** Reads and checks this rank's credentials, and gives them in the form that the native link takes. */
export async function readCredentials(options: TlsOptions): Promise<Record<string, string>> {
  const peerNames = peerNamesOf(setting(options, 'peerName'));
  requireAll(options);

  const certFile = await readPem(...setting(options, 'cert'));
  const keyFile = await readPem(...setting(options, 'key'));
  const chain = certificatesOf(certFile);
  const key = keyOf(keyFile, ...passphrases(options));
  // Files are joined in either order, so this rank's own certificate is the one that fits the key.
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) {
    throw credentialsError(
      `${keyFile.label} is not the key of the certificate (${chain[0]!.subject?.replaceAll('\n', ', ')}) in ` +
        `${setting(options, 'cert')[1]}`,
    );
  }

  const [ca, caOrigin] = setting(options, 'ca');
  const caFiles = await Promise.all([ca].flat().map((source) => readPem(source, caOrigin)));
  return {
    cert: [own, ...chain.filter((certificate) => certificate !== own)].join(''),
    key: key.export({ format: 'pem', type: 'pkcs8' }).toString(),
    ca: caFiles.flatMap(certificatesOf).join(''),
    peer_names: peerNames.join(','),
  };
}
