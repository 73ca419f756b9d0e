import { setTimeout as sleep } from 'node:timers/promises';
import { DistError, type Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { Instruments } from '../observe/instruments.js';
import type { BackendOffer } from './backends.js';
import { ownCard } from './card.js';
import { briefly, type Deadline } from './deadline.js';
import { isHostedByRankZero, openVenue, type Venue } from './open-store.js';
import { leftKey, RETIRED, Rendezvous } from './rendezvous.js';
import type { Settings } from './settings.js';
import type { Place } from './topology.js';
import { absence, errorOf, hostDeath, isStoreLost } from './trouble.js';
import { Users } from './users.js';

/** What one `init` has agreed on, shared by its group and by all that are made from that. */
export interface Session {
  readonly settings: Settings;
  /** The global rank. */
  readonly rank: number;
  readonly generation: string;
  /** By global rank. */
  readonly places: readonly Place[];
  readonly offers: readonly BackendOffer[];
  /** Keys that no other session uses. */
  readonly store: Store;
  /** Whether the store ends with rank 0. */
  readonly hosted: boolean;
  readonly instruments: Instruments;
  readonly users: Users;
}

/** A closing store waits for a moment with no clients, so those that find it come back ever less often. */
const FIRST_RETRY_MS = 20;
const SLOWEST_RETRY_MS = 400;

export const joining = (rank: number, name: string): string => `Rank ${rank}: joining the group '${name}'`;

/** Names rank 0 where the loss of the store can only mean its death. */
export function blameHost(subject: string, hosted: boolean, error: unknown): unknown {
  return hosted && isStoreLost(error) ? errorOf(subject, hostDeath()) : error;
}

async function reachVenue(settings: Settings, deadline: Deadline): Promise<Venue> {
  try {
    return await openVenue(settings, deadline);
  } catch (error) {
    const unreachable = error instanceof DistError && error.code === 'ERR_DIST_STORE_UNREACHABLE';
    if (!unreachable || settings.rank === 0 || !isHostedByRankZero(settings)) throw error;
    const trouble = absence([0], deadline.timeout, `, or its store is not where expected (${error.message})`);
    throw errorOf(joining(settings.rank, settings.name), trouble);
  }
}

async function meetAt(
  venue: Venue,
  settings: Settings,
  offer: BackendOffer,
  deadline: Deadline,
): Promise<Session> {
  const { name, rank } = settings;
  const named = new PrefixStore(`allranks/${encodeURIComponent(name.toWellFormed())}`, venue.store);
  const rendezvous = new Rendezvous(venue, named, ownCard(settings, offer), deadline, joining(rank, name));
  const { epoch, cards } = await rendezvous.meet();
  venue.allOpened?.();
  const generation = cards[0].nonce;
  const instruments = new Instruments(cards.some((card) => card.checks));
  return {
    settings,
    rank,
    generation,
    places: cards.map((card) => card.place),
    offers: cards.map((card) => card.offer),
    store: new PrefixStore(`${epoch}/${generation}`, named),
    hosted: venue.hosted,
    instruments,
    users: new Users(async () => {
      instruments.close();
      await briefly(named.set(leftKey(epoch, rank), '1'));
      await venue.close();
    }),
  };
}

/** Opens the store and meets the other ranks in it. If that fails, nothing stays open. */
export async function openSession(
  settings: Settings,
  offer: BackendOffer,
  deadline: Deadline,
): Promise<Session> {
  const subject = joining(settings.rank, settings.name);
  for (let pause = FIRST_RETRY_MS; ; pause = Math.min(2 * pause, SLOWEST_RETRY_MS)) {
    const venue = await reachVenue(settings, deadline);
    try {
      return await meetAt(venue, settings, offer, deadline);
    } catch (error) {
      await venue.close();
      if (error !== RETIRED) throw blameHost(subject, venue.hosted && settings.rank !== 0, error);
    }
    await sleep(pause);
    deadline.userSignal?.throwIfAborted();
    if (deadline.signal.aborted) throw errorOf(subject, absence([0], deadline.timeout));
  }
}
