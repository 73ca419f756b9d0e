import { setTimeout as sleep } from 'node:timers/promises';
import type { Store, StoreWaitOptions } from '@allranks/core';
import { briefly, type Deadline, EXPIRED } from './deadline.js';
import { absence, CONFLICT, death, errorOf, failureOf, type JoinFailure } from './join-failure.js';
import type { MeetingStore } from './open-store.js';
import { conflictOf, doubleClaim, type PeerRecord } from './peer-record.js';
import { isAlive } from './process-mark.js';
import { awaitRival, claimRank, findRival, OBJECTION_MS, recordKey } from './rank-claim.js';
import { isStoreLost, nameMissing, offer, parse, ranksWithout } from './store-values.js';

/*
 * How ranks find each other in a store that may hold what earlier runs left at any point of this protocol.
 *
 * Rank 0 opens a new epoch by counting up `epoch` and writing its record. The others go to the latest epoch that
 * has a record of rank 0 and no verdict, write theirs, and wait for the verdict. Only rank 0 gives one: the roster,
 * or why there is none. The next rank 0 closes an epoch that was left without, and whoever waits there moves on.
 * So a roster holds only ranks that came after its rank 0 did, and no rank trusts a key of an earlier run.
 *
 * Two releases must refuse each other by name, so these keys and the fields of their values are never renamed.
 *
 *   <epoch>/card/<rank>        a PeerRecord
 *   <epoch>/replaced/<nonce>   the PeerRecord of a process that has taken that one's rank
 *   <epoch>/alarm              a JoinFailure, for rank 0 to pass on
 *   <epoch>/watchers           how many ranks have begun to watch rank 0's process
 *   <epoch>/verdict            a Verdict
 *   <epoch>/seated/<rank>      set, in a store that rank 0 hosts, when the rank has read the roster
 *   <epoch>/left/<rank>        set when the rank has closed the group
 */

/** With neither field, a later rank 0 has closed the epoch. */
export interface Verdict {
  readonly cards?: readonly PeerRecord[];
  readonly trouble?: JoinFailure;
}

/** The ranks that have met. */
export interface Roster {
  readonly epoch: number;
  readonly records: readonly PeerRecord[];
}

/** What {@link Rendezvous.meet} throws if it has found the store of a rank 0 that is closing it. */
export const RETIRED = new Error('The store is closing');

/** After a conflict, how long rank 0 waits for the rest, so that they hear of it too. */
const STRAGGLER_MS = 1000;

/** How often a rank looks whether rank 0 lives. One that sees its death tells all, so later ones look seldom. */
const watchInterval = (place: number) => (place <= 4 ? 200 : 10_000);

export const verdictKey = (epoch: number) => `${epoch}/verdict`;
const seatedKey = (epoch: number, rank: number) => `${epoch}/seated/${rank}`;
export const leftKey = (epoch: number, rank: number) => `${epoch}/left/${rank}`;

export class Rendezvous {
  readonly #ranks: number[];

  /**
   * @param store - A view of the meeting store's that belongs to the group's name.
   * @param origin - Says why the other ranks are expected.
   */
  constructor(
    private readonly meeting: MeetingStore,
    private readonly store: Store,
    private readonly own: PeerRecord,
    private readonly deadline: Deadline,
    private readonly subject: string,
    private readonly origin: string,
  ) {
    this.#ranks = Array.from({ length: own.worldSize }, (_, rank) => rank);
  }

  meet(): Promise<Roster> {
    return this.own.rank === 0 ? this.#lead() : this.#follow();
  }

  async #lead(): Promise<Roster> {
    const { store, own } = this;
    this.deadline.notice.waitFor(() => `${this.meeting.where} to answer`);
    await this.#refuseIfTaken(await store.add('epoch', 0));
    const epoch = await store.add('epoch', 1);
    if (epoch > 1) {
      await offer<Verdict>(store, verdictKey(epoch - 1), {});
      // These wake whoever still waits there.
      await Promise.all([
        offer(store, recordKey(epoch - 1, 0), own),
        offer(store, `${epoch - 1}/alarm`, doubleClaim(0)),
      ]);
    }
    await store.set(recordKey(epoch, 0), JSON.stringify(own));

    let verdict: Verdict;
    try {
      verdict = await offer(store, verdictKey(epoch), await this.#judge(epoch));
    } catch (error) {
      const failure = await this.#failureOf(epoch, error);
      await briefly(offer<Verdict>(store, verdictKey(epoch), { trouble: failure }));
      throw error === EXPIRED ? errorOf(this.subject, failure) : error;
    }
    if (verdict.cards) return { epoch, records: verdict.cards };
    const failure = verdict.trouble ?? (await offer(store, `${epoch + 1}/alarm`, doubleClaim(0)));
    throw errorOf(this.subject, failure);
  }

  async #judge(epoch: number): Promise<Verdict> {
    const { store, deadline } = this;
    const keys = this.#ranks.map((rank) => recordKey(epoch, rank));
    const alarm = `${epoch}/alarm`;
    const alarmed = (limits: StoreWaitOptions) => store.wait([alarm], limits);
    this.#waitForRanks(epoch);
    await deadline.first(alarmed, (limits) => store.wait(keys, limits));
    for (const unopposed = new Set<string>(); !(await store.check([alarm])); ) {
      const cards = (await store.multiGet(keys)).map(parse<PeerRecord>);
      const contested = cards.filter((card) => card.contested && !unopposed.has(card.nonce));
      if (contested.length === 0) return { cards };
      const time = Math.min(OBJECTION_MS, deadline.left() / 2);
      await deadline.first(({ signal }) => sleep(time, undefined, { signal }), alarmed);
      for (const { nonce } of contested) unopposed.add(nonce);
    }
    const failure = parse<JoinFailure>(await store.get(alarm));
    if (failure.code === CONFLICT) {
      await store.wait(keys, { timeout: STRAGGLER_MS, signal: deadline.signal }).catch(() => {});
    }
    return { trouble: failure };
  }

  async #follow(): Promise<Roster> {
    for (let epoch = 0; ; ) {
      epoch = await this.#findOpenEpoch(epoch + 1);
      let verdict: Verdict;
      try {
        verdict = await this.#attend(epoch);
      } catch (error) {
        const failure = await this.#failureOf(epoch, error);
        await briefly(offer(this.store, `${epoch}/alarm`, failure));
        throw error === EXPIRED ? errorOf(this.subject, failure) : error;
      }
      const { cards: records, trouble: failure } = verdict;
      if (failure) throw errorOf(this.subject, failure);
      if (records?.[this.own.rank]?.nonce === this.own.nonce) {
        if (this.meeting.hosted) this.store.set(seatedKey(epoch, this.own.rank), '1').catch(() => {});
        return { epoch, records };
      }
      const rival = records && (await findRival(this.store, epoch, this.own));
      if (rival) throw errorOf(this.subject, rival);
      await this.#refuseIfTaken(epoch);
    }
  }

  async #findOpenEpoch(least: number): Promise<number> {
    const { store, deadline } = this;
    const { whenRetired } = this.meeting;
    const retirement = (limits: StoreWaitOptions) => whenRetired!(limits).then(() => Promise.reject(RETIRED));
    let note = '';
    deadline.notice.waitFor(() => `rank 0 to come to ${this.meeting.where}${note}${this.origin}`);
    try {
      for (let epoch = Math.max(least, await store.add('epoch', 0)); ; epoch++) {
        const opening = (limits: StoreWaitOptions) => store.wait([recordKey(epoch, 0)], limits);
        await deadline.first(...(whenRetired ? [retirement] : []), opening);
        if (!(await store.check([verdictKey(epoch)]))) return epoch;
        await this.#refuseIfTaken(epoch);
        note =
          ' (the store holds an earlier group of this name, which formed or failed without this process)';
      }
    } catch (error) {
      if (whenRetired && isStoreLost(error)) throw RETIRED;
      throw error === EXPIRED ? errorOf(this.subject, absence([0], deadline.timeout, note)) : error;
    }
  }

  async #attend(epoch: number): Promise<Verdict> {
    const { store, own } = this;
    const leader = parse<PeerRecord>(await store.get(recordKey(epoch, 0)));
    // The alarm goes before the record, so that rank 0 cannot have all records and miss it.
    const conflict = conflictOf(own, leader);
    if (conflict) await offer(store, `${epoch}/alarm`, conflict);
    const wasAlive = isAlive(leader.place.process);
    const place = wasAlive ? await store.add(`${epoch}/watchers`, 1) : 0;
    const taken = await claimRank(store, epoch, own);
    if (taken) await offer(store, `${epoch}/alarm`, taken);
    this.#waitForRanks(epoch, leader);

    const key = verdictKey(epoch);
    const records = this.#ranks.map((rank) => recordKey(epoch, rank));
    // A rank 0 that was dead already belongs to an earlier run, and its successor may yet come. So may that of one
    // that dies now, until all the others are here.
    const watchLeader = async ({ signal }: StoreWaitOptions): Promise<Verdict> => {
      while (isAlive(leader.place.process) !== false || !(await store.check(records)))
        await sleep(watchInterval(place), undefined, { signal });
      return offer<Verdict>(store, key, {
        trouble: death(0, 'its process ended while the ranks were joining'),
      });
    };
    const read = async (limits: StoreWaitOptions) => parse<Verdict>(await store.get(key, limits));
    const object = async (limits: Deadline['limits']) => {
      await offer(store, `${epoch}/alarm`, await awaitRival(store, epoch, own, limits.signal));
      return read(limits);
    };
    return this.deadline.first(read, object, ...(wasAlive ? [watchLeader] : []));
  }

  #waitForRanks(epoch: number, leader = this.own): void {
    this.deadline.notice.waitFor(async () => {
      const { where } = this.meeting;
      if (isAlive(leader.place.process) === false) return `rank 0, which has died, to come again to ${where}`;
      const missing = await nameMissing(this.store, this.#ranks, (rank) => recordKey(epoch, rank));
      if (missing) return `${missing} to come to ${where}${this.origin}`;
      return `rank 0 to confirm in ${where} that all have come`;
    });
  }

  /** Throws if the group of an epoch has formed without this process, and is known to be still running. */
  async #refuseIfTaken(epoch: number): Promise<void> {
    const { store, own } = this;
    if (epoch === 0 || !(await store.check([verdictKey(epoch)]))) return;
    const { cards: records } = parse<Verdict>(await store.get(verdictKey(epoch)));
    if (!records) return;
    const holder = records[own.rank] ?? records[0];
    const alive = isAlive(holder.place.process);
    if (!(alive ?? this.meeting.hosted) || isAlive(records[0].place.process) === false) return;
    // One that died while it waited is on the roster too, but never reads it.
    if (!alive && holder.rank !== 0) {
      const limits = { timeout: OBJECTION_MS, signal: this.deadline.signal };
      if (await store.wait([seatedKey(epoch, holder.rank)], limits).catch(() => true)) return;
    }
    for (const rank of new Set([0, holder.rank])) if (await store.check([leftKey(epoch, rank)])) return;
    throw errorOf(
      this.subject,
      holder.rank === own.rank ? doubleClaim(own.rank, holder, own) : conflictOf(own, holder)!,
    );
  }

  /** What to tell the others when this rank gives up. */
  async #failureOf(epoch: number, error: unknown): Promise<JoinFailure> {
    const { store, own, deadline } = this;
    if (error !== EXPIRED) return failureOf(own.rank, error, deadline.signal.aborted);
    const missing = async () => {
      const leader = parse<PeerRecord>(await store.get(recordKey(epoch, 0)));
      if (isAlive(leader.place.process) === false) return [];
      return ranksWithout(store, this.#ranks, (rank) => recordKey(epoch, rank));
    };
    const ranks = await briefly(missing());
    if (!ranks) return absence([0], deadline.timeout, ', or the store has stopped answering');
    return absence(ranks.length > 0 ? ranks : [0], deadline.timeout);
  }
}
