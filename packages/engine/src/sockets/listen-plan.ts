import { isIP } from 'node:net';
import type { Candidate } from '../link-address.js';
import {
  addressesOfHost,
  addressesOfInterface,
  canonical,
  interfaceAddresses,
  isLinkLocal,
  isLoopback,
  withoutZone,
} from './addresses.js';
import { type SocketSettings, splitHostAndPort } from './options.js';

/** What a link is told to listen on, and what is published once it does. */
export interface ListenPlan {
  /** The options of `ListenPlan` in allranks/kit/endpoint.h. */
  readonly options: Record<string, string>;
  /** Turns the endpoints that the link listens on into what peers should try, best first. */
  candidates(listening: string): Candidate[];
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

/** Decides where to listen. Throws `DistBackendError` if this host lacks what was asked for. */
export async function planListener(settings: SocketSettings): Promise<ListenPlan> {
  const { localAddress, advertise, ports } = settings;
  const hosts = await hostsToBind(settings);
  const advertised = advertise ? await addressesOfHost(advertise.host, 'advertise') : [];
  const preferred = localAddress && isIP(localAddress) ? canonical(localAddress) : undefined;
  const order = (host: string) => (isLoopback(host) ? 0 : host === preferred ? 1 : isIP(host));

  return {
    options: { hosts: hosts.join(','), first_port: String(ports[0]), last_port: String(ports[1]) },
    candidates(listening) {
      const endpoints = listening.split(',').map((endpoint) => splitHostAndPort(endpoint)!);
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
