import { inspect } from 'node:util';
import { type JoinRequest, readSecret, readSwitch, readVariable } from '@allranks/core';
import { unsupported } from '../group/unsupported.js';

/** What `init` takes as `transports: { gloo: { ... } }`. */
export interface GlooOptions {
  /**
   * The network interface to listen on, by name, address or CIDR range. All ranks must name equally many, as a list or
   * with commas. Defaults to `GLOO_SOCKET_IFNAME`, else the first in `ALLRANKS_SOCKET_IFNAME`, else the one that
   * reaches the store.
   */
  iface?: string | readonly string[];
}

const namesIn = (list: string | undefined) => list?.split(',').flatMap((name) => name.trim() || []);

/** The interfaces that were named, if any were. */
export function readInterfaces({ iface, ...rest }: JoinRequest['options']): string[] {
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined)
    throw new TypeError(`The backend 'gloo' has the option iface, but got '${unknown}'`);
  if (iface === undefined) {
    // Torch does not read the second, and so has one interface whatever that says.
    const own = namesIn(readVariable('ALLRANKS_SOCKET_IFNAME'))?.slice(0, 1);
    return namesIn(readVariable('GLOO_SOCKET_IFNAME')) ?? own ?? [];
  }
  const given = [iface].flat();
  const names = given.every((each) => typeof each === 'string') ? namesIn(given.join())! : [];
  if (names.length > 0) return names;
  throw new TypeError(`The option iface must name one or more network interfaces, but got ${inspect(iface)}`);
}

/** Throws if the job asks for something that the protocol cannot give. */
export function refuseWhatIsLacking({ secret, initMethod }: JoinRequest): void {
  if (secret && !(readSwitch('ALLRANKS_SECRET_OPTIONAL') === true && secret === readSecret())) {
    throw unsupported(
      'init',
      "has no authentication, and cannot keep to the job's secret. Unset ALLRANKS_SECRET or pass secret: '', " +
        'and keep the job on a network that you trust',
    );
  }
  if (initMethod?.protocol === 'file:') {
    throw unsupported(
      'init',
      "cannot meet in a file: torch's FileStore relies on file locks, which Node.js cannot take. Use env:// or tcp://",
    );
  }
  if (readVariable('TORCH_DISTRIBUTED_DEBUG')?.toUpperCase() === 'DETAIL') {
    throw unsupported(
      'init',
      'does not make the checks that TORCH_DISTRIBUTED_DEBUG=DETAIL adds. Use INFO or OFF',
    );
  }
}
