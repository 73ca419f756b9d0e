import { isIP } from 'node:net';
import { inspect } from 'node:util';
import type { DeviceOptions } from '../transport.js';
import { readVariable } from '../variables.js';

/** Where a transport over IP listens, and what it tells its peers. */
export interface SocketOptions extends DeviceOptions {
  /**
   * Listen only on this interface: a name such as `'eth0'`, or a CIDR range such as `'10.1.0.0/16'`. `init` uses all
   * of a list, and `createDevice` or `net` the first. Defaults to `ALLRANKS_SOCKET_IFNAME`, else `GLOO_SOCKET_IFNAME`.
   */
  iface?: string | readonly string[];
  /** Listen only on this IP address, or on those that this name has. It takes precedence over `iface`. */
  hostname?: string;
  /**
   * The port, or a range to choose a free one from, as `[first, last]` or `'first-last'`. By default the
   * system chooses.
   */
  port?: number | string | readonly [first: number, last: number];
  /**
   * What other hosts must dial, where that is none of this host's addresses, as behind NAT: `'host'`,
   * `'host:port'` or `'[IPv6]:port'`. The port defaults to the one that is listened on.
   */
  advertise?: string;
}

/** A host, and a port where one was given. */
export interface HostAndPort {
  readonly host: string;
  readonly port?: number;
}

/** {@link SocketOptions} after checking, with the environment's defaults. */
export interface SocketSettings {
  readonly reach: 'host' | 'network';
  readonly localAddress?: string;
  readonly iface?: string;
  readonly hostname?: string;
  readonly ports: readonly [first: number, last: number];
  readonly advertise?: HostAndPort;
}

const SOCKET_OPTION_NAMES = ['iface', 'hostname', 'port', 'advertise', 'reach', 'localAddress'];

function text(name: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string' && value.trim() !== '') return value.trim();
  throw new TypeError(`The option ${name} must be a string that is not empty, but got ${inspect(value)}`);
}

function readPorts(port: unknown = 0): [number, number] {
  const written = typeof port === 'string' && /^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/.exec(port);
  const given = written ? [Number(written[1]), Number(written[2] ?? written[1])] : port;
  const range: unknown[] = Array.isArray(given) ? given : [given, given];
  const [first, last] = range;
  if (range.length !== 2 || typeof first !== 'number' || typeof last !== 'number') {
    throw new TypeError(
      `The option port must be a number, [first, last] or 'first-last', but got ${inspect(port)}`,
    );
  }
  const lowest = last === 0 ? 0 : 1;
  if (!Number.isInteger(first) || !Number.isInteger(last) || first < lowest || first > last || last > 65535) {
    throw new RangeError(
      `The option port must be 0, a port from 1 to 65535 or an ascending range of them, but got ${inspect(port)}`,
    );
  }
  return [first, last];
}

/** Reads `host`, `host:port`, an IPv6 address, or one in brackets with or without a port. */
export function splitHostAndPort(address: string): HostAndPort | undefined {
  const match = /^(?:\[([^\]]+)\]|([^\s:/[\]]+))(?::(\d+))?$/.exec(address);
  if (!match) return isIP(address) ? { host: address } : undefined;
  return { host: (match[1] ?? match[2])!, port: match[3] === undefined ? undefined : Number(match[3]) };
}

function readAdvertised(value: unknown): HostAndPort | undefined {
  const address = text('advertise', value);
  if (address === undefined) return undefined;
  const parts = splitHostAndPort(address);
  if (!parts || ['0.0.0.0', '::'].includes(parts.host) || parts.port === 0 || (parts.port ?? 0) > 65535) {
    throw new TypeError(
      `The option advertise must be a 'host' or 'host:port' that peers can dial, but got ${inspect(value)}`,
    );
  }
  return parts;
}

function readInterface(value: unknown): string | undefined {
  const given = value ?? readVariable('ALLRANKS_SOCKET_IFNAME') ?? readVariable('GLOO_SOCKET_IFNAME');
  const list = text('iface', Array.isArray(given) ? (given[0] ?? given) : given);
  return text('iface', list?.split(',')[0]);
}

/** Checks a user's options. Throws `TypeError` or `RangeError`. */
export function readSocketOptions(
  transport: string,
  options: SocketOptions,
  further: readonly string[],
): SocketSettings {
  const known = [...further, ...SOCKET_OPTION_NAMES];
  // A misspelt option would otherwise open a port on every interface, or turn a check off, in silence.
  const unknown = Object.keys(options).find((option) => !known.includes(option));
  if (unknown !== undefined) {
    throw new TypeError(`The ${transport} transport has no option '${unknown}'. It has: ${known.join(', ')}`);
  }
  const { reach = 'host' } = options;
  if (reach !== 'host' && reach !== 'network') {
    throw new TypeError(`The option reach must be 'host' or 'network', but got ${inspect(reach)}`);
  }
  return {
    reach,
    localAddress: text('localAddress', options.localAddress),
    iface: readInterface(options.iface),
    hostname: text('hostname', options.hostname)?.replace(/^\[(.*)\]$/, '$1'),
    ports: readPorts(options.port),
    advertise: readAdvertised(options.advertise),
  };
}
