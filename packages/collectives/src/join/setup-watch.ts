import { availableParallelism } from 'node:os';
import type { Store } from '@allranks/core';
import { briefly, type Deadline, EXPIRED } from './deadline.js';
import { absence, death, errorOf, failureOf, hostDeath, type JoinFailure, silence } from './join-failure.js';
import { isAlive, isInSight } from './process-mark.js';
import { blameHost, type Session } from './session.js';
import { isStoreLost, offer, parse, ranksWithout } from './store-values.js';

/** Holds the first {@link JoinFailure}. */
export const FAILURE = 'failure';
const WATCH_MS = 200;
/** As the native executor's default heartbeat timeout. */
const SILENCE_MS = 30_000;
/** The least time between two looks on one core. On a crowded host, watching would hold up the joining. */
const CORE_WATCH_MS = 20;

export const fullOfferKey = (rank: number): string => `transports/${rank}`;
export const addressKey = (rank: number): string => `address/${rank}`;

/**
 * Between meeting and having connections, ranks cannot see each other fail. This ends the waits of that time
 * when one has, and makes all ranks report the first cause and not what followed from it.
 */
export class SetupWatch {
  /** Once this rank is in the final barrier, others may finish and exit, and the executor does the watching. */
  phase: 'offers' | 'addresses' | 'connections' | 'barrier' = 'offers';
  readonly #start = performance.now();
  /** Each rank watches the next process that it can see, which costs the same in any size of world. */
  readonly #neighbour: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #found: JoinFailure | undefined;

  constructor(
    private readonly session: Session,
    private readonly store: Store,
    private readonly ranks: readonly number[],
    private readonly deadline: Deadline,
    private readonly subject: string,
  ) {
    const own = ranks.indexOf(session.rank);
    const ring = [...ranks.slice(own + 1), ...ranks.slice(0, own)];
    const inSight = ring.filter((rank) => isInSight(session.places.get(rank)!.process));
    this.#neighbour = inSight[0];
    const interval = Math.max(WATCH_MS, (CORE_WATCH_MS * inSight.length) / availableParallelism());
    this.#timer = setTimeout(() => void this.#look(), interval);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Tells the others that this rank has failed, and gives the error to throw. */
  async blame(error: unknown): Promise<unknown> {
    const { session, deadline, subject } = this;
    this.stop();
    const aborted = deadline.userSignal?.aborted === true;
    const found = this.#found ?? (error === EXPIRED ? await this.#absence() : undefined);
    const own = found ?? failureOf(session.rank, error, aborted);
    const told = offer(this.store, FAILURE, own).catch((lost) => this.#behind(own, lost));
    const first = (await briefly(told)) ?? own;
    if (aborted) return deadline.userSignal!.reason;
    // What a peer saw of this rank's failure may reach the store first, but this rank knows the cause.
    const isCulprit = [own, first].every(({ ranks }) => ranks.length === 1 && ranks[0] === session.rank);
    // A device that runs out of something does not know whose it is.
    if (own.code === 'ERR_DIST_RESOURCES' && Object(error).ranks?.length === 0) return errorOf(subject, own);
    if (found || (first.text !== own.text && !isCulprit)) return errorOf(subject, first);
    return blameHost(subject, session.hosted && session.rank !== 0, error);
  }

  /** With no store, a peer that left because rank 0 died cannot say so. Before the barrier, rank 0 is not done. */
  #behind(own: JoinFailure, storeError: unknown): JoinFailure {
    const needsHost = this.session.hosted && this.phase !== 'barrier' && this.ranks.includes(0);
    const peerIsGone =
      ['ERR_DIST_PEER_DIED', 'ERR_DIST_PEER_LEFT'].includes(own.code) && !own.ranks.includes(0);
    return needsHost && peerIsGone && this.session.rank !== 0 && isStoreLost(storeError) ? hostDeath() : own;
  }

  get #awaitedKey(): (rank: number) => string {
    return this.phase === 'offers' ? fullOfferKey : addressKey;
  }

  async #absence(): Promise<JoinFailure> {
    const missing = await briefly(ranksWithout(this.store, this.ranks, this.#awaitedKey));
    const others = this.ranks.filter((rank) => rank !== this.session.rank);
    return absence(missing?.length ? missing : others, this.deadline.timeout);
  }

  async #look(): Promise<void> {
    // The store may have closed with a rank 0 that is done. If it is needed, its user finds out.
    const failure = await this.#find().catch(() => undefined);
    if (!this.#timer) return;
    if (failure) {
      this.#found = failure;
      this.deadline.abort(errorOf(this.subject, failure));
    } else this.#timer.refresh();
  }

  async #find(): Promise<JoinFailure | undefined> {
    const { store, session } = this;
    const alive = (rank: number) => isAlive(session.places.get(rank)!.process);
    if (this.phase !== 'barrier' && this.#neighbour !== undefined && alive(this.#neighbour) === false) {
      return death(this.#neighbour, 'its process ended while the ranks were joining');
    }
    if (await store.check([FAILURE])) return parse<JoinFailure>(await store.get(FAILURE));
    const { heartbeatTimeout = SILENCE_MS } = session.settings;
    const waitsInStore = this.phase === 'offers' || this.phase === 'addresses';
    if (!waitsInStore || performance.now() - this.#start < heartbeatTimeout) return undefined;
    const doubtful = this.ranks.filter((rank) => rank !== session.rank && !alive(rank));
    const silent = await ranksWithout(store, doubtful, this.#awaitedKey);
    return silent.length > 0 ? silence(silent, heartbeatTimeout) : undefined;
  }
}
