// What a rank publishes in the store for each group. Integers are little-endian, except the port.
//
//   u64 H, H bytes   the host's name
//   u64 136          the size of the next two fields
//   128 bytes        Linux's sockaddr_storage
//   i64 -1
//   n or 0 i64       for each rank, what it must write first when it dials. A lazy torch has none: ranks write their own
import { isIP } from 'node:net';
import { WireError } from './frame.js';

/** Where a rank listens. */
export interface Endpoint {
  /** 4 or 16 bytes. */
  readonly ip: Buffer;
  readonly port: number;
  /** The number of the interface of a link-local IPv6 address. */
  readonly scope: number;
}

export interface PeerRecord extends Endpoint {
  readonly host: string;
  readonly ids: readonly bigint[];
}

const ADDRESS_BYTES = 136;
const [INET, INET6] = [2, 10];

export const familyOf = ({ ip }: Endpoint): 4 | 6 => (ip.length === 4 ? 4 : 6);

/** The bytes of an IP address, which may have a zone. */
export function parseIp(address: string): Buffer {
  if (isIP(address) === 4) return Buffer.from(address.split('.').map(Number));
  // URL writes an IPv4 tail as groups too.
  const text = new URL(`ip://[${address.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [head, tail = ''] = text.split('::').map((half) =>
    half
      .split(':')
      .map((group) => group.padStart(4, '0'))
      .join(''),
  );
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}

export function formatIp(ip: Buffer): string {
  if (ip.length === 4) return ip.join('.');
  return new URL(`ip://[${ip.toString('hex').match(/..../g)!.join(':')}]`).hostname.slice(1, -1);
}

export const formatEndpoint = ({ ip, port }: Endpoint): string =>
  `${ip.length === 4 ? formatIp(ip) : `[${formatIp(ip)}]`}:${port}`;

/** Positive if `a` dials `b`. Gloo compares the ports without turning them into the host's byte order. */
export function compareEndpoints(a: Endpoint, b: Endpoint): number {
  const swapped = ({ port }: Endpoint) => ((port & 255) << 8) | (port >> 8);
  return Buffer.compare(a.ip, b.ip) || swapped(a) - swapped(b);
}

/** It always has ids: a record without them crashes a torch that is not lazy. */
export function encodeRecord(host: string, endpoint: Endpoint, size: number): Buffer {
  const name = Buffer.from(host);
  const record = Buffer.alloc(16 + name.length + ADDRESS_BYTES + 8 * size);
  record.writeUInt32LE(name.length);
  record.set(name, 8);
  record.writeUInt32LE(ADDRESS_BYTES, 8 + name.length);
  const address = record.subarray(16 + name.length);
  const isInet = familyOf(endpoint) === 4;
  address.writeUInt16LE(isInet ? INET : INET6);
  address.writeUInt16BE(endpoint.port, 2);
  address.set(endpoint.ip, isInet ? 4 : 8);
  address.writeUInt32LE(endpoint.scope, 24);
  address.writeBigInt64LE(-1n, ADDRESS_BYTES - 8);
  for (let rank = 0; rank < size; rank++) address.writeUInt32LE(rank, ADDRESS_BYTES + 8 * rank);
  return record;
}

/** @throws {@link WireError} */
export function decodeRecord(record: Buffer): PeerRecord {
  const start = record.length < 8 ? Infinity : 16 + Number(record.readBigUInt64LE());
  const idBytes = record.length - start - ADDRESS_BYTES;
  if (idBytes < 0 || idBytes % 8 !== 0 || record.readBigUInt64LE(start - 8) !== BigInt(ADDRESS_BYTES)) {
    throw new WireError(`the sizes in its ${record.length} bytes do not add up`);
  }
  const address = record.subarray(start);
  const [family, port] = [address.readUInt16LE(), address.readUInt16BE(2)];
  if (family !== INET && family !== INET6) throw new WireError(`it has the unknown address family ${family}`);
  if (port === 0) throw new WireError('it has no port');
  return {
    host: record.toString('utf8', 8, start - 8),
    ip: family === INET ? address.subarray(4, 8) : address.subarray(8, 24),
    port,
    scope: family === INET ? 0 : address.readUInt32LE(24),
    ids: Array.from({ length: idBytes / 8 }, (_, rank) => address.readBigInt64LE(ADDRESS_BYTES + 8 * rank)),
  };
}
