/**
 * The `tls` transport: TCP with mutual TLS, on the OpenSSL inside Node. Importing this package registers it.
 *
 * @packageDocumentation
 */
import { registerTransport } from '@allranks/core';
import { defineSocketTransport, type SocketTransport } from '@allranks/engine/sockets';
import { readCredentials } from './credentials.js';
import type { TlsOptions } from './options.js';

export type { PemSource, TlsOptions } from './options.js';

/**
 * The `tls` transport. Both ends of every connection show a certificate, and nothing falls back to plain TCP.
 *
 * @example
 * ```ts
 * const device = await tlsTransport.createDevice({ cert: 'rank.pem', key: 'rank.key', ca: 'ca.pem' });
 * await device.close();
 * ```
 */
export const tlsTransport: SocketTransport<TlsOptions> = defineSocketTransport<TlsOptions>({
  name: 'tls',
  traits: { priority: -Infinity, takesInterfaces: true },
  moduleUrl: import.meta.url,
  linuxOnly: true,
  optionNames: ['cert', 'key', 'ca', 'passphrase', 'peerName'],
  linkOptions: readCredentials,
});

registerTransport(tlsTransport);
