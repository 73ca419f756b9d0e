import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import { hostname, type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { DistBackendError } from '@allranks/core';
import { type Endpoint, parseIp } from '../wire/record.js';

type Entry = NetworkInterfaceInfo & { readonly name: string };

const entries = (): Entry[] =>
  Object.entries(networkInterfaces()).flatMap(([name, list = []]) =>
    list.map((entry) => ({ ...entry, name })),
  );

const endpointOf = ({ address, scopeid = 0 }: { address: string; scopeid?: number }): Endpoint => ({
  ip: parseIp(address),
  port: 0,
  scope: scopeid,
});

export const isLoopback = ({ ip }: Endpoint): boolean =>
  ip.length === 4 ? ip[0] === 127 : ip.equals(parseIp('::1'));

/** Whether it is one of this host's addresses. */
export const isLocal = (endpoint: Endpoint): boolean =>
  isLoopback(endpoint) || entries().some((entry) => endpointOf(entry).ip.equals(endpoint.ip));

function selectorOf(iface: string): (entry: Entry) => boolean {
  const [, network = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(iface) ?? [];
  const [family, width] = isIP(network) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  if (!isIP(network) || Number(bits) > width) return ({ name }) => name === iface;
  const subnet = new BlockList();
  subnet.addSubnet(network, Number(bits ?? width), family);
  return (entry) => entry.family.toLowerCase() === family && subnet.check(entry.address, family);
}

/** The addresses of an interface that is given by name, address or CIDR range. Torch takes the first. */
export function addressesOf(iface: string): Endpoint[] {
  const all = entries();
  const found = all.filter(selectorOf(iface));
  if (found.length > 0) return found.map(endpointOf);
  throw new DistBackendError(
    `The backend 'gloo' finds no interface '${iface}'. Set GLOO_SOCKET_IFNAME, or the option iface, to one of these: ` +
      `${all.map(({ name, cidr }) => `${name} (${cidr})`).join(', ')}.`,
    { code: 'ERR_DIST_ADDRESS' },
  );
}

/**
 * Where to listen if no interface was named: on the one that reaches the store, and never beyond loopback if the job's
 * address is loopback.
 *
 * @param route - This host's address on the way to the store.
 * @param storeHost - What the ranks call the store's host. That host itself reaches the store by loopback.
 */
export async function defaultAddresses(route?: string, storeHost = hostname()): Promise<Endpoint[]> {
  const outer = entries().filter(({ internal }) => !internal);
  const holderOf = (address: string) => {
    const ip = parseIp(address.replace(/^::ffff:(?=.*\.)/, ''));
    return outer.find((entry) => endpointOf(entry).ip.equals(ip));
  };
  const resolve = () => lookup(storeHost, { all: true }).catch(() => []);
  const first =
    (route && holderOf(route)) || (await resolve()).map(({ address }) => holderOf(address)).find(Boolean);
  if (!first) return ['127.0.0.1', '::1'].map((address) => endpointOf({ address }));
  return [first, ...outer.filter(({ name }) => name === first.name)].map(endpointOf);
}
