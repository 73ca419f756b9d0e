import { DistError, transportTraits } from '@allranks/core';
import { HashStore } from '@allranks/store';
import { deriveId, type GroupState, type Relations } from '../backend/group-state.js';
import { INIT } from '../call/kinds.js';
import { openBuiltin, setupPrefix } from '../join/connect.js';
import { briefly, Deadline } from '../join/deadline.js';
import type { JoinedJob } from '../join/job.js';
import { failureOf, type JoinFailure } from '../join/join-failure.js';
import { NotingStore } from '../join/noting-store.js';
import type { BackendOffer } from '../join/offer.js';
import type { Session } from '../join/session.js';
import type { Settings } from '../join/settings.js';
import { FAILURE } from '../join/setup-watch.js';
import { peek } from '../join/store-values.js';
import { ownPlace } from '../join/topology.js';
import { WaitNotice } from '../join/wait-notice.js';
import { barrier } from '../operations/barrier.js';
import { now } from '../operations/start.js';
import { errorOf } from '../work/operation.js';
import type { Invitation } from './waiting-room.js';

/** How many milliseconds the ranks of a grown world have to connect. That is the longest that a newcomer can hold the members up. */
export const patienceFor = (size: number): number => 5000 + 50 * size;

/** Members and newcomers connect afresh. The old world is not touched, so a failure costs only the time. */
export class Trial {
  readonly job: JoinedJob;
  /** Whether this rank has entered the last barrier. From then on the others may make it a member. */
  isSealed = false;
  readonly #session: Session;
  readonly #keys: NotingStore;
  #group: GroupState | undefined;

  /** @param base - Its rank, its settings and its store count. */
  constructor(
    job: JoinedJob,
    base: Omit<Session, 'places' | 'offers' | 'generation' | 'checked'>,
    private readonly invitation: Invitation,
  ) {
    const { ranks, places, offers, generation, checked, connect, trial } = invitation;
    const byRank = <T>(list: readonly T[]) => new Map(ranks.map((rank, index) => [rank, list[index]]));
    const settings = { ...base.settings, rank: base.rank, connect, inMemory: undefined };
    this.#session = {
      ...base,
      settings,
      places: byRank(places),
      offers: byRank(offers),
      generation,
      checked,
    };
    this.job = job.withSession(this.#session);
    this.#keys = new NotingStore(setupPrefix(trial), base.store);
  }

  /** The group that it is for. */
  get identity() {
    const { rank, settings } = this.#session;
    const { trial, ranks } = this.invitation;
    const { name, timeout } = settings;
    return { id: deriveId(trial, 'grow'), name, rank: ranks.indexOf(rank), ranks, timeout };
  }

  /** Gives the failure, if there is one. With none, every rank has its connections, and keeps them until it is told. */
  async run(signal: AbortSignal, owner?: GroupState): Promise<JoinFailure | undefined> {
    const { job, invitation } = this;
    const { rank, settings } = this.#session;
    const patience = patienceFor(invitation.ranks.length);
    const deadline = new Deadline(patience, signal, new WaitNotice(rank, settings.name));
    const identity = { ...this.identity, id: invitation.trial, owner };
    const means = { listeners: job.holdings.listeners, store: this.#keys };
    try {
      this.#group = await openBuiltin(job, this.#session, identity, invitation.offers, deadline, means);
      signal.throwIfAborted();
      this.isSealed = true;
      // The first barrier can fail on a newcomer alone, which then hangs up. This one shows that it has on none.
      await barrier(now, this.#group, INIT, { timeout: deadline.left() });
      // A rank that died right after its part in that has not failed it.
      const loss = this.#group.backend.failure?.();
      if (loss) throw errorOf(this.#group, INIT.name, loss);
      return undefined;
    } catch (error) {
      const first = await briefly(peek<JoinFailure>(this.#keys, FAILURE));
      const own = failureOf(rank, error, false);
      const ranks = [...(first?.ranks ?? []), ...(error instanceof DistError ? error.ranks : [])];
      return { ...(first ?? own), ranks };
    } finally {
      deadline.stop();
    }
  }

  /** Makes the grown world on the trial's connections. */
  conclude(relations: Relations): GroupState {
    return this.#group!.subgroup({ ...this.identity, origin: 'shrink', index: 0 }, relations);
  }

  /** Deletes this rank's keys. One that leaves before the verdict keeps that which tells the others why. */
  clear(isDecided = true): Promise<void> {
    return this.#keys.clear(isDecided ? undefined : FAILURE);
  }

  async close(): Promise<void> {
    await this.#group?.close().catch(() => {});
  }
}

/** A newcomer's trial by itself. Its engine starts and its code is compiled while no member waits for that. */
export async function rehearse(
  job: JoinedJob,
  settings: Settings,
  offer: BackendOffer,
  signal: AbortSignal,
): Promise<void> {
  const store = new HashStore();
  // Where `'auto'` ends on a last resort it says so, which is for the group to do.
  const usable = offer.usable.filter((name) => !transportTraits(name).lastResort);
  const quiet = usable.length > 0 ? { ...offer, usable } : { ...offer, asked: offer.usable.join() };
  const base = { settings, rank: 0, store, where: 'memory', hosted: false, close: () => store.close() };
  const alone = { ranks: [0], places: [ownPlace()], offers: [quiet], guests: [] };
  const heritage = { storePrefix: '', predecessors: 0 };
  const trial = new Trial(job, base, {
    ...alone,
    trial: deriveId(0),
    generation: '',
    checked: false,
    connect: undefined,
    heritage,
  });
  await trial.run(signal);
  await trial.close();
}
