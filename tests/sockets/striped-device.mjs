// A device on three interfaces, all of them loopback. The query of this module's URL names the transport.
import { tcpTransport } from '@allranks/transport-tcp';
import { tlsTransport } from '@allranks/transport-tls';
import { uvTransport } from '@allranks/transport-uv';

const TRANSPORTS = { tcp: tcpTransport, tls: tlsTransport, uv: uvTransport };

export default async (backend = new URL(import.meta.url).search.slice(1)) => {
  const [first, ...others] = await Promise.all([1, 2, 3].map(() => TRANSPORTS[backend].createDevice()));
  return first.stripe(others);
};
