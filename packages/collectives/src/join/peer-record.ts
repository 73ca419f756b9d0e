import { randomBytes } from 'node:crypto';
import { getDebugLevel } from '../observe/debug-level.js';
import { conflict, type JoinFailure } from './join-failure.js';
import { type BackendOffer, differenceOf } from './offer.js';
import type { Settings } from './settings.js';
import { ownPlace, type Place } from './topology.js';

/** Of the keys and values with which ranks meet, and of what they send each other afterwards. */
export const VERSION = 5;

/** What a rank tells the others when it comes. */
export interface PeerRecord {
  readonly version: number;
  /** Tells this call of `init` from every other. Rank 0's is the job's generation. */
  readonly nonce: string;
  readonly rank: number;
  readonly worldSize: number;
  readonly lazy: boolean;
  /** Whether it wants each collective checked first. */
  readonly checks: boolean;
  readonly offer: BackendOffer;
  readonly place: Place;
  /** Which attempt of which job its launcher has started it for. */
  readonly attempt?: string;
  /** Whether it has taken the rank from a process that may still live. */
  readonly contested?: boolean;
}

const MOST_EAGER_RANKS = 32;

export function isLazy({ connect }: Settings, size: number): boolean {
  return connect ? connect === 'lazy' : size > MOST_EAGER_RANKS;
}

export function ownRecord(settings: Settings, offer: BackendOffer): PeerRecord {
  const { rank, worldSize } = settings;
  const nonce = randomBytes(12).toString('base64url');
  return {
    version: VERSION,
    nonce,
    rank,
    worldSize,
    lazy: isLazy(settings, worldSize),
    checks: getDebugLevel() === 'detail',
    offer,
    place: ownPlace(),
    attempt: settings.launch.attempt,
  };
}

/** @param difference - What `a` says, with a verb, and what `b` does, without. */
export function disagreement(a: number, b: number, difference: readonly string[]): JoinFailure {
  return conflict(
    [a, b],
    `rank ${a} ${difference[0]}, but rank ${b} ${difference[1]}. All ranks must agree on that.`,
  );
}

/** Why two ranks cannot be in one group, if they cannot. */
export function conflictOf(a: PeerRecord, b: PeerRecord): JoinFailure | undefined {
  const mode = ({ lazy }: PeerRecord) => (lazy ? 'lazily' : 'eagerly');
  const difference =
    (a.version !== b.version && [`joins with version ${a.version} of the protocol`, `with ${b.version}`]) ||
    (a.worldSize !== b.worldSize && [`has a world size of ${a.worldSize}`, `of ${b.worldSize}`]) ||
    (a.lazy !== b.lazy && [`connects ${mode(a)}`, mode(b)]) ||
    differenceOf(a.offer, b.offer);
  return difference && disagreement(a.rank, b.rank, difference);
}

export function doubleClaim(rank: number, ...claimants: PeerRecord[]): JoinFailure {
  const ids = claimants.map(({ place }) => place.process.pid).join(' and ');
  return conflict(
    [rank],
    `two processes claim rank ${rank}${ids && ` (process ids ${ids})`}. ` +
      'Give each its own rank, and each job its own store or group name.',
  );
}
