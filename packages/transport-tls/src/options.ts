import type { SocketOptions } from '@allranks/engine/sockets';

/** PEM text, the bytes of a PEM or DER file, or the path or `file:` URL of one. */
export type PemSource = string | Uint8Array | URL;

/** Options of the `tls` transport, as in `init({ transports: { tls } })`. */
export interface TlsOptions extends SocketOptions {
  /**
   * This rank's certificate, with those of any intermediate authorities. Defaults to the path in
   * `ALLRANKS_TLS_CERT`.
   */
  cert?: PemSource;
  /** The certificate's private key. Defaults to the path in `ALLRANKS_TLS_KEY`. */
  key?: PemSource;
  /**
   * The authorities whose certificates peers may show, roots or intermediates. No other is trusted, not even the
   * system's. Defaults to the path in `ALLRANKS_TLS_CA`.
   */
  ca?: PemSource | readonly PemSource[];
  /** Decrypts an encrypted `key`. Defaults to `ALLRANKS_TLS_PASSPHRASE`. */
  passphrase?: string;
  /**
   * A DNS name or IP address that every peer's certificate must have, or several of which it must have one.
   * `'.example.org'` stands for any name in that domain. Defaults to `ALLRANKS_TLS_PEER_NAME`, a list between
   * commas. With none, any certificate from `ca` will do.
   */
  peerName?: string | readonly string[];
}
