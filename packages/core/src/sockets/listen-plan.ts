import { isIP } from 'node:net';
import type { Candidate } from '../transport.js';
import {
  addressesOfHost,
  addressesOfInterface,
  canonical,
  interfaceAddresses,
  isLinkLocal,
  isLoopback,
  withoutZone,
} from './addresses.js';
import { readSocketOptions, type SocketOptions, type SocketSettings, splitHostAndPort } from './options.js';

/** What a transport over IP is to listen on, and what it publishes once it does. */
export interface ListenPlan {
  /** IP addresses, all to be bound on one port. `'*'` is every address of both families. */
  readonly hosts: readonly string[];
  /** The range to choose a free port from. With 0 and 0, the system chooses. */
  readonly ports: readonly [first: number, last: number];
  /** Turns what was bound, each as `'192.0.2.1:80'` or `'[::]:80'`, into what peers should try, best first. */
  candidates(listening: readonly string[]): Candidate[];
}

const EVERY_ADDRESS = '*';

// A host that runs containers can have hundreds of addresses, and every rank reads every rank's list.
const MOST_CANDIDATES = 16;

async function hostsToBind({ hostname, iface, reach, advertise }: SocketSettings): Promise<string[]> {
  if (hostname === undefined) {
    if (iface !== undefined) return addressesOfInterface(iface);
    return [reach === 'network' || advertise ? EVERY_ADDRESS : '127.0.0.1'];
  }
  const hosts = await addressesOfHost(hostname, 'hostname');
  if (reach === 'network' && !isIP(hostname) && hostname !== 'localhost' && hosts.every(isLoopback)) {
    process.emitWarning(
      `The hostname '${hostname}' resolves to ${hosts.join(' and ')}, which other hosts cannot reach. ` +
        'Leave the option out, or give an interface.',
      { code: 'ALLRANKS_LOOPBACK_HOSTNAME' },
    );
  }
  return hosts.map((host) => (host === '::' ? EVERY_ADDRESS : host));
}

/** The addresses at which a listener on `host` answers. */
function expand(host: string, preferred: string | undefined): string[] {
  if (host !== '::' && host !== '0.0.0.0') return [withoutZone(host)];
  const known = [...(preferred ? [preferred] : []), ...interfaceAddresses().map(({ address }) => address)];
  const usable = known.filter((address) => !isLoopback(address) && !isLinkLocal(address));
  return ['127.0.0.1', ...usable.filter((address) => host === '::' || isIP(address) === 4)];
}

function candidate(host: string, port: number, hostOnly: boolean): Candidate {
  const address = `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
  return { address, scope: hostOnly || isLoopback(host) ? 'host' : 'network' };
}

/**
 * Checks a user's options, and decides where to listen.
 *
 * @param transport - The transport's name, for errors.
 * @param optionNames - The options that it takes besides {@link SocketOptions}, and checks itself.
 * @throws `TypeError` or `RangeError` for an option that is wrong or unknown, and `DistBackendError` if this host
 * lacks what was asked for.
 * @example
 * ```ts
 * import { planListener } from '@allranks/core/sockets';
 *
 * const { hosts, ports, candidates } = await planListener('quic', { port: '29600-29699' });
 * console.log(candidates([`${hosts[0]}:${ports[0]}`]));
 * ```
 */
export async function planListener(
  transport: string,
  options: SocketOptions,
  optionNames: readonly string[] = [],
): Promise<ListenPlan> {
  const settings = readSocketOptions(transport, options, optionNames);
  const { localAddress, advertise, ports } = settings;
  const hosts = await hostsToBind(settings);
  const advertised = advertise ? await addressesOfHost(advertise.host, 'advertise') : [];
  const preferred = localAddress && isIP(localAddress) ? canonical(localAddress) : undefined;
  const order = (host: string) => (isLoopback(host) ? 0 : host === preferred ? 1 : isIP(host));

  return {
    hosts,
    ports,
    candidates(listening) {
      const endpoints = listening.map((endpoint) => splitHostAndPort(endpoint)!);
      const port = endpoints[0]!.port!;
      const own = [...new Set(endpoints.flatMap(({ host }) => expand(host, preferred)))];
      own.sort((a, b) => order(a) - order(b));
      if (!advertise) return own.slice(0, MOST_CANDIDATES).map((host) => candidate(host, port, false));
      // Ranks on this host go direct: NAT seldom lets a host reach itself by its outer address.
      return [
        candidate(own[0]!, port, true),
        ...advertised.map((host) => candidate(host, advertise.port ?? port, false)),
      ];
    },
  };
}
