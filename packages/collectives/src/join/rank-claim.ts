import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '@allranks/core';
import type { JoinFailure } from './join-failure.js';
import { doubleClaim, type PeerRecord } from './peer-record.js';
import { isAlive, isInSight } from './process-mark.js';
import { parse } from './store-values.js';

/*
 * Who has a rank when a second process asks for it: a restart of the first, or its rival?
 *
 * Where the second can see the first one's process, it knows. Otherwise it takes the rank, marks its record as
 * contested and leaves word for the first. That one objects if it lives, and rank 0 gives it time to.
 */

/** How long a process that cannot be seen has, to show that it lives. */
export const OBJECTION_MS = 5000;
const LOOK_MS = 1000;

export const recordKey = (epoch: number, rank: number): string => `${epoch}/card/${rank}`;
const replacedKey = (epoch: number, { nonce }: PeerRecord) => `${epoch}/replaced/${nonce}`;

/** Writes this process's record, in place of any that a dead one left. Gives the conflict if a living one has. */
export async function claimRank(
  store: Store,
  epoch: number,
  own: PeerRecord,
): Promise<JoinFailure | undefined> {
  let expected: Uint8Array = new Uint8Array();
  let record = own;
  for (;;) {
    const found: Buffer = await store.compareSet(
      recordKey(epoch, own.rank),
      expected,
      JSON.stringify(record),
    );
    const holder = parse<PeerRecord>(found);
    if (holder.nonce === own.nonce) return undefined;
    const seen = isInSight(holder.place.process);
    if (seen && isAlive(holder.place.process) !== false) return doubleClaim(own.rank, holder, own);
    if (!seen) await store.set(replacedKey(epoch, holder), JSON.stringify(own));
    // Only a key that has been deleted meanwhile gives back what was expected.
    expected = found.equals(expected) ? new Uint8Array() : found;
    record = { ...own, contested: !seen || holder.contested };
  }
}

/** The conflict, if another process has taken this one's rank. */
export async function findRival(
  store: Store,
  epoch: number,
  own: PeerRecord,
): Promise<JoinFailure | undefined> {
  const key = replacedKey(epoch, own);
  if (!(await store.check([key]))) return undefined;
  return doubleClaim(own.rank, own, parse<PeerRecord>(await store.get(key)));
}

/** Waits until {@link findRival} finds one. */
export async function awaitRival(store: Store, epoch: number, own: PeerRecord, signal: AbortSignal) {
  for (;;) {
    await sleep(LOOK_MS, undefined, { signal });
    const conflict = await findRival(store, epoch, own);
    if (conflict) return conflict;
  }
}
