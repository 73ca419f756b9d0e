import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DAY = 86_400_000;

const CONFIG = `
[ca]
default_ca = issuer
[issuer]
database = index.txt
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_md = sha256
policy = anyone
[anyone]
commonName = supplied
`;

const stamp = (days) => `${new Date(Date.now() + days * DAY).toISOString().replace(/\D/g, '').slice(0, 14)}Z`;

/**
 * Makes certificates with the `openssl` command, in a temporary folder that `remove` deletes.
 *
 * `authority` and `issue` give the paths `{ cert, key, ca }`, which are the tls transport's options. `cert`
 * holds the chain without the root, and `ca` is the root. `validity` is `[from, to]` in days from now.
 */
export function createCertificates() {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-certificates-'));
  const openssl = (...args) => execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'ca.cnf'), CONFIG);
  writeFileSync(join(folder, 'index.txt'), '');
  let count = 0;

  function sign(name, issuer, extensions, { validity = [-1, 2], rsaBits = 0 }) {
    const [cert, key, request, extensionFile] = ['pem', 'key', 'csr', 'ext'].map((ending) =>
      join(folder, `${count}.${ending}`),
    );
    count++;
    const { privateKey } = rsaBits
      ? generateKeyPairSync('rsa', { modulusLength: rsaBits })
      : generateKeyPairSync('ec', { namedCurve: 'P-256' });
    writeFileSync(key, privateKey.export({ format: 'pem', type: 'pkcs8' }));
    writeFileSync(extensionFile, extensions.join('\n'));
    openssl('req', '-new', '-key', key, '-subj', `/CN=${name}`, '-out', request);
    openssl(
      ...[
        'ca',
        '-batch',
        '-notext',
        '-config',
        'ca.cnf',
        '-in',
        request,
        '-extfile',
        extensionFile,
        '-out',
        cert,
      ],
      ...['-startdate', stamp(validity[0]), '-enddate', stamp(validity[1])],
      ...(issuer ? ['-cert', issuer.cert, '-keyfile', issuer.key] : ['-selfsign', '-keyfile', key]),
    );
    if (issuer && issuer.cert !== issuer.ca) writeFileSync(cert, readFileSync(issuer.cert), { flag: 'a' });
    return { cert, key, ca: issuer?.ca ?? cert };
  }

  return {
    folder,
    /** A root, or with `issuer` an intermediate authority. */
    authority: (name, { issuer = undefined, ...options } = {}) =>
      sign(name, issuer, ['basicConstraints = critical, CA:true', 'keyUsage = keyCertSign'], options),
    /** A rank's certificate for a DNS name. Without an issuer it signs itself. */
    issue: (name, issuer, { usage = 'serverAuth, clientAuth', names = `DNS:${name}`, ...options } = {}) =>
      sign(name, issuer, [`extendedKeyUsage = ${usage}`, `subjectAltName = ${names}`], options),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

/** The environment that configures the tls transport with what `issue` gave. */
export function tlsEnvironment({ cert, key, ca }) {
  return { ALLRANKS_TLS_CERT: cert, ALLRANKS_TLS_KEY: key, ALLRANKS_TLS_CA: ca };
}
