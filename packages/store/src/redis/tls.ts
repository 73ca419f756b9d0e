import type { SecureContext, SecureContextOptions } from 'node:tls';
import { DistStoreError } from '@allranks/core';
import { codeOf, messageOf } from '../system-error.js';

/** By the code of Node's error. The first that matches applies. */
const ADVICE: [RegExp, string][] = [
  [
    /^ERR_SSL_.*ALERT_(.*CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE)/,
    "If the server wants a client's certificate (tls-auth-clients), give one that it trusts as `tls: { cert, key }`",
  ],
  [/^ERR_SSL_|^EPROTO$/, 'Check that the port speaks TLS. If it does not, use redis://'],
  [/ALTNAME|^HOSTNAME_MISMATCH/, "Put a name in the URL that the server's certificate has"],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID|REVOKED)/, "Renew the server's certificate, or check this host's clock"],
  [
    /CERT|CRL|^UNABLE_TO_VERIFY|^INVALID_(CA|PURPOSE)|^PATH_LENGTH|^UNSPECIFIED/,
    "To trust the authority that signed the server's certificate, set NODE_EXTRA_CA_CERTS to its PEM file before " +
      'Node starts, or give its contents as `tls: { ca }`',
  ],
];

/** The error for a failure of TLS, which trying again would not cure. Nothing for any other failure. */
export function tlsError(name: string, cause: unknown): DistStoreError | undefined {
  const advice = ADVICE.find(([codes]) => codes.test(codeOf(cause) ?? ''))?.[1];
  if (!advice) return undefined;
  // OpenSSL's own messages also hold its file names and line numbers.
  const problem = (cause as { library?: string }).library ? (cause as { reason?: string }).reason : undefined;
  return new DistStoreError(`Cannot use ${name} over TLS: ${problem ?? messageOf(cause)}. ${advice}`, {
    code: 'ERR_DIST_STORE_TLS',
    cause,
  });
}

/** Checks the option `tls`. No message shows it, since it may hold a private key. */
export function secureContextOf(
  url: URL,
  options: SecureContextOptions | undefined,
): SecureContext | undefined {
  if (options === undefined) return undefined;
  if (typeof options !== 'object' || options === null)
    throw new TypeError('tls must be an object, like { ca }');
  if (url.protocol !== 'rediss:') throw new TypeError('tls needs a URL that starts with rediss://');
  // Node would ignore it, and trust nobody.
  if ([options.ca ?? []].flat().some((each) => !/-----BEGIN [A-Z0-9 ]*CERTIFICATE-----/.test(textOf(each)))) {
    throw new TypeError('tls.ca must hold certificates in PEM form, and not the name of a file');
  }
  try {
    return process.getBuiltinModule('node:tls').createSecureContext(options);
  } catch (cause) {
    throw new TypeError(`tls cannot be used: ${messageOf(cause)}`, { cause });
  }
}

function textOf(pem: unknown): string {
  return pem instanceof Uint8Array ? Buffer.from(pem).toString('latin1') : String(pem);
}
