import { autoTransports, DistBackendError, type Store, transportTraits } from '@allranks/core';
import type { Deadline } from './deadline.js';
import type { BackendOffer } from './offer.js';
import type { Session } from './session.js';
import { fullOfferKey } from './setup-watch.js';
import { nameMissing, parse } from './store-values.js';

const commonTo = (offers: readonly BackendOffer[]) =>
  offers[0].usable.filter((name) => offers.every(({ usable }) => usable.includes(name)));

const reachesNetwork = (name: string) => transportTraits(name).reach === 'network';

/** Whether the ranks may have a transport in common among those that they have not loaded yet. */
export function needsFullOffers(offers: readonly BackendOffer[]): boolean {
  return offers.length > 1 && offers[0].asked === 'auto' && !commonTo(offers).some(reachesNetwork);
}

/** Loads all that `'auto'` may take, and tells the other members, who do the same. */
export async function exchangeFullOffers(
  { rank, settings, where }: Session,
  ranks: readonly number[],
  offers: readonly BackendOffer[],
  store: Store,
  deadline: Deadline,
): Promise<BackendOffer[]> {
  const { names } = await autoTransports([...settings.transports.keys()], { all: true });
  deadline.notice.waitFor(
    async () =>
      `the transports of ${(await nameMissing(store, ranks, fullOfferKey)) ?? 'a rank'} in ${where}`,
  );
  await store.set(fullOfferKey(rank), JSON.stringify(names));
  const lists = await store.multiGet(ranks.map(fullOfferKey), deadline.limits);
  return offers.map((offer, index) => ({ ...offer, usable: parse<string[]>(lists[index]) }));
}

/** Names the first rank with each set of transports. */
export function describeOffers(ranks: readonly number[], offers: readonly BackendOffer[]): string {
  const sets = offers.map(({ usable }) => usable.join(' and '));
  return [...new Set(sets)].map((set) => `rank ${ranks[sets.indexOf(set)]} has ${set}`).join('; ');
}

/** The transports that all ranks have, in order of preference. `'auto'` needs none after one that reaches all. */
export function agreeOnTransports(
  ranks: readonly number[],
  offers: readonly BackendOffer[],
  oneHost: boolean,
): string[] {
  const common = commonTo(offers);
  const last = common.findIndex(reachesNetwork);
  if (last >= 0) return offers[0].asked === 'auto' ? common.slice(0, last + 1) : common;
  if (oneHost && common.length > 0) return common;
  throw new DistBackendError(
    `No transport reaches all ranks, which are on ${oneHost ? 'one host' : 'several hosts'}: ` +
      `${describeOffers(ranks, offers)}. ` +
      "Install the same transport for the network everywhere, and use the backend 'auto'.",
    { code: 'ERR_DIST_BACKEND_UNAVAILABLE' },
  );
}
