import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { briefly, type Deadline } from './deadline.js';
import { absence, errorOf, hostDeath, joining } from './join-failure.js';
import { NotingStore } from './noting-store.js';
import type { BackendOffer } from './offer.js';
import { isHostedByRankZero, type MeetingStore, openMeetingStore } from './open-store.js';
import { ownRecord } from './peer-record.js';
import { leftKey, RETIRED, Rendezvous } from './rendezvous.js';
import { originOf, type Settings } from './settings.js';
import { isStoreLost, isStoreUnreachable } from './store-values.js';
import type { Place } from './topology.js';

/** What the ranks of the built-in backend have agreed on in one `init` or `grow`. All its groups share it. */
export interface Session {
  readonly settings: Settings;
  /** The global rank. */
  readonly rank: number;
  readonly generation: string;
  /** By global rank, ascending. The last is the highest that was ever given. */
  readonly places: ReadonlyMap<number, Place>;
  readonly offers: ReadonlyMap<number, BackendOffer>;
  /** Keys that no other `init` uses. */
  readonly store: Store;
  /** Names the store, for messages. */
  readonly where: string;
  /** Whether the store ends with rank 0. */
  readonly hosted: boolean;
  /** Whether any rank asked for checks. They take all ranks, so then all make them. */
  readonly checked: boolean;
  close(): Promise<void>;
}

/** A closing store waits for a moment with no clients, so those that find it come back ever less often. */
const FIRST_RETRY_MS = 20;
const SLOWEST_RETRY_MS = 400;

/** Names rank 0 where the loss of the store can only mean its death. */
export function blameHost(subject: string, hosted: boolean, error: unknown): unknown {
  return hosted && isStoreLost(error) ? errorOf(subject, hostDeath()) : error;
}

async function reachStore(settings: Settings, deadline: Deadline): Promise<MeetingStore> {
  try {
    return await openMeetingStore(settings, deadline);
  } catch (error) {
    if (!isStoreUnreachable(error) || settings.rank === 0 || !isHostedByRankZero(settings)) throw error;
    const failure = absence([0], deadline.timeout, `, or its store is not where expected (${error.message})`);
    throw errorOf(joining(settings.rank, settings.name), failure);
  }
}

/** The keys of all the groups that have had a name. */
export const storeOfName = ({ store }: MeetingStore, name: string): Store =>
  new PrefixStore(`allranks/${encodeURIComponent(name.toWellFormed())}`, store);

/** The keys of the group that formed in an epoch, with rank 0's nonce. */
export const prefixOfRun = (epoch: number, nonce: string): string => `${epoch}/${nonce}`;

async function meetAt(
  meeting: MeetingStore,
  settings: Settings,
  offer: BackendOffer,
  deadline: Deadline,
): Promise<Session> {
  const { name, rank } = settings;
  const named = storeOfName(meeting, name);
  const own = ownRecord(settings, offer);
  const rendezvous = new Rendezvous(meeting, named, own, deadline, joining(rank, name), originOf(settings));
  const { epoch, records } = await rendezvous.meet();
  meeting.allOpened?.();
  const generation = records[0].nonce;
  const Keys = settings.inMemory === 'untilGrown' ? NotingStore : PrefixStore;
  return {
    settings,
    rank,
    generation,
    places: new Map(records.map((record) => record.place).entries()),
    offers: new Map(records.map((record) => record.offer).entries()),
    store: new Keys(prefixOfRun(epoch, generation), named),
    where: meeting.where,
    hosted: meeting.hosted,
    checked: records.some((record) => record.checks),
    async close() {
      await briefly(named.set(leftKey(epoch, rank), '1'));
      await meeting.close();
    },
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
    const meeting = await reachStore(settings, deadline);
    try {
      return await meetAt(meeting, settings, offer, deadline);
    } catch (error) {
      await meeting.close();
      if (error !== RETIRED) throw blameHost(subject, meeting.hosted && settings.rank !== 0, error);
    }
    await sleep(pause);
    deadline.userSignal?.throwIfAborted();
    if (deadline.signal.aborted) throw errorOf(subject, absence([0], deadline.timeout));
  }
}
