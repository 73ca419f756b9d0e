import { BlockList, isIP, SocketAddress } from 'node:net';
import { constants, networkInterfaces } from 'node:os';
import { DistBackendError } from '../errors.js';

/** An address of one of this host's interfaces. */
export interface InterfaceAddress {
  readonly name: string;
  readonly address: string;
  readonly cidr: string;
}

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

export const isLoopback = (address: string) => address === '::1' || address.startsWith('127.');

/** Whether it is an IPv6 address that means something only together with an interface. */
export const isLinkLocal = (address: string) => address.startsWith('fe80:');

export const withoutZone = (address: string) => address.replace(/%.*/, '');

/** The one spelling of an IP address. An IPv4 address that a dual-stack socket has mapped is unmapped. */
export function canonical(address: string): string {
  const bare = withoutZone(address);
  const spelled = new SocketAddress({ address: bare, family: familyOf(bare) }).address;
  return spelled.replace(/^::ffff:(?=.*\.)/, '') + address.slice(bare.length);
}

/** The addresses of the interfaces that are up. */
export function interfaceAddresses(): InterfaceAddress[] {
  try {
    return Object.entries(networkInterfaces()).flatMap(([name, entries = []]) =>
      entries.map(({ address, cidr }) => ({ name, address, cidr: cidr ?? address })),
    );
  } catch (cause) {
    if (Math.abs((cause as NodeJS.ErrnoException).errno ?? 0) === constants.errno.EMFILE) {
      const message =
        'Cannot list the network interfaces: this process is out of descriptors. Raise `ulimit -n`.';
      throw new DistBackendError(message, { code: 'ERR_DIST_RESOURCES', cause });
    }
    // Some sandboxes forbid the question. `localAddress`, `hostname` and loopback still work there.
    return [];
  }
}

/** An error about where to listen, which lists what this host has. */
export function addressError(problem: string, cause?: unknown): DistBackendError {
  const byName = new Map<string, string[]>();
  for (const { name, cidr } of interfaceAddresses()) byName.set(name, [...(byName.get(name) ?? []), cidr]);
  const listing = [...byName].map(([name, cidrs]) => `${name} (${cidrs.join(', ')})`).join(', ');
  return new DistBackendError(`${problem} The interfaces that are up here: ${listing || 'none'}.`, {
    code: 'ERR_DIST_ADDRESS',
    ...(cause === undefined ? {} : { cause }),
  });
}

function matcherOf(iface: string): (entry: InterfaceAddress) => boolean {
  const [network = '', prefix, ...rest] = iface.split('/');
  if (prefix === undefined && !isIP(network)) return ({ name }) => name === iface;
  const family = familyOf(network);
  const width = family === 'ipv6' ? 128 : 32;
  const bits = prefix ?? String(width);
  if (!isIP(network) || rest.length > 0 || !/^\d+$/.test(bits) || Number(bits) > width) {
    throw new TypeError(`'${iface}' is neither an interface's name nor a CIDR range such as 10.1.0.0/16`);
  }
  const range = new BlockList();
  range.addSubnet(withoutZone(network), Number(bits), family);
  return ({ address }) => familyOf(address) === family && range.check(address, family);
}

/** The addresses of an interface that is given by name or CIDR range. */
export function addressesOfInterface(iface: string): string[] {
  const matches = interfaceAddresses().filter(matcherOf(iface));
  const routable = matches.filter(({ address }) => !isLinkLocal(address));
  if (routable.length > 0) return routable.map(({ address }) => address);
  if (matches[0]) return [`${matches[0].address}%${matches[0].name}`];
  throw addressError(
    `No interface with an address matches '${iface}'. Set the option iface, or ALLRANKS_SOCKET_IFNAME ` +
      '(else GLOO_SOCKET_IFNAME), to a name or to a CIDR range, which can fit hosts whose names differ.',
  );
}

/** The addresses of the value of an option. Only a name other than `localhost` is looked up. */
export async function addressesOfHost(host: string, option: string): Promise<string[]> {
  if (isIP(host)) return [canonical(host)];
  if (host.toLowerCase() === 'localhost') return ['127.0.0.1', '::1'];
  const { lookup } = process.getBuiltinModule('node:dns/promises');
  try {
    return [...new Set((await lookup(host, { all: true })).map(({ address }) => canonical(address)))];
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw addressError(
      `The name '${host}' in the option ${option} does not resolve (${code}). Give an IP address.`,
      error,
    );
  }
}
