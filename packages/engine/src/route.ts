import { DistBackendError } from '@allranks/core';
import type { LinkHandle, Path } from './addon.js';
import { type AddressFields, interfacesOf, LinkAddress, type LinkEndpoint } from './link-address.js';

/** A link that is listening. */
export interface OpenLink extends LinkEndpoint {
  /** One for each interface. */
  readonly handles: readonly LinkHandle[];
}

/** The transport that serves a pair, and its connections. */
export interface Route {
  readonly transport: string;
  readonly paths: readonly Path[];
}

/**
 * Chooses the link to a peer, as the peer does from its side. The pair gets a connection on each interface
 * that both have, the first with the first and so on.
 *
 * @throws `DistBackendError` if there is no link, or an interface without an address that this rank can use.
 */
export function findRoute(links: readonly OpenLink[], ours: AddressFields, theirs: AddressFields): Route {
  const sameHost = theirs.host === ours.host;
  const noRoute = (where = '') =>
    new DistBackendError(
      `Rank ${ours.rank} (${links.map(({ name }) => name).join(', ')}) has no way to reach rank ${theirs.rank} ` +
        `(${new LinkAddress(theirs)})${where}, which is on ${sameHost ? 'the same' : 'another'} host. ` +
        'Use the same backend on all ranks, and between hosts one that listens on a network address.',
      { code: 'ERR_DIST_NO_ROUTE', ranks: [theirs.rank] },
    );

  const shared = links.flatMap((link) => {
    const index = theirs.links.findIndex(({ name, domain }) => name === link.name && domain === link.domain);
    return index < 0 ? [] : [{ link, index }];
  });
  if (shared.length === 0) throw noRoute();
  // If the two ends prefer different links, both go by the order of the lower rank.
  if (theirs.rank < ours.rank) shared.sort((a, b) => a.index - b.index);
  const { link, index } = shared[0];

  const interfaces = interfacesOf(theirs.links[index]).slice(0, link.handles.length);
  const paths = interfaces.map((candidates, stripe) => {
    const addresses = (sameHost ? ['host', 'network'] : ['network']).flatMap((wanted) =>
      candidates.filter(({ scope }) => scope === wanted).map(({ address }) => address),
    );
    if (addresses.length > 0) return { link: link.handles[stripe], addresses };
    throw noRoute(interfaces.length > 1 ? ` on interface ${stripe + 1} of ${interfaces.length}` : '');
  });
  return { transport: link.name, paths };
}
