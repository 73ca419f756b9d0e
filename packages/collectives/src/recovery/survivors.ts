import { type Channel, DistError, failureToError, type GroupIdentity } from '@allranks/core';
import { closedError, subjectOf } from '../call/wording.js';
import { every } from '../work/triggers.js';
import type { Peers, Verdict } from './agreement.js';
import { decodeMessage, emptyMessage, encodeMessage } from './message.js';
import { confirmDeaths, type Network } from './probe.js';

/** Slots from here up are for survivors, one for each group. */
const FIRST_SLOT = 2 ** 52;
/** How often to look for what no transfer reports: a member that has closed the group, or a loss told by gossip. */
const LOOK_MS = 25;

/** Only the first two can mean that a rank is on no other side of a cut. Of one that is `omitted`, nothing is known yet. */
type Fate = 'left' | 'died' | 'cut off' | 'omitted';
const FATES: Record<string, Fate> = { ERR_DIST_PEER_LEFT: 'left', ERR_DIST_PEER_DIED: 'died' };

const ignore = () => {};

/**
 * The members of a failed group, as the agreement reaches them: through unbound buffers, whose transfers fail
 * only with their own peer. While nobody waits for the outcome, it holds no receive and no timer, so the
 * process can exit, and the agreement goes on from there when somebody waits again.
 */
export class Survivors implements Peers {
  readonly rank: number;
  readonly size: number;
  /** Set once another rank is known to have declared this one lost. */
  expulsion: DistError | undefined;
  /** Set once the group is closed on this rank. */
  closed = false;
  readonly #group: GroupIdentity;
  readonly #slot: number;
  readonly #fates = new Map<number, Fate>();
  readonly #bidFarewell = new Set<number>();
  /** By peer, what withdraws the pending receive. */
  readonly #receives = new Map<number, AbortController>();
  readonly #paused: (() => void)[] = [];
  #waiters = 0;
  #stopLooking: (() => void) | undefined;

  constructor(
    group: GroupIdentity,
    private readonly channel: Channel,
    private readonly network: Network,
  ) {
    this.#group = group;
    this.rank = group.rank;
    this.size = group.ranks.length;
    this.#slot = FIRST_SLOT + (group.id % FIRST_SLOT);
  }

  /** Lets the agreement run, until the function that it gives is called. */
  attend(): () => void {
    if (this.#waiters++ === 0) {
      this.#stopLooking = every(LOOK_MS, () => this.#look(), this.network.clock);
      for (const resume of this.#paused.splice(0)) resume();
    }
    return () => {
      if (--this.#waiters > 0) return;
      this.#stopLooking!();
      for (const receive of this.#receives.values()) receive.abort();
    };
  }

  /** The global ranks from which a message is due. */
  awaited(): number[] {
    return [...this.#receives.keys()].map((peer) => this.#group.ranks[peer]);
  }

  /** The global ranks that are neither among these members nor known to be gone. */
  cutOff(members: readonly number[]): number[] {
    const inside = new Set(members);
    return this.#group.ranks.filter((_, peer) => !inside.has(peer) && !this.#isGone(peer));
  }

  send(peer: number, verdict?: Verdict): void {
    if (this.#bidFarewell.has(peer) || this.closed) return;
    if (!verdict) this.#bidFarewell.add(peer);
    const buffer = this.network.context.createUnboundBuffer(encodeMessage(this.size, verdict));
    buffer.send(this.#inContext(peer), this.#slot);
    // The receive from that peer meets the same failure.
    buffer.waitSend().catch(ignore);
  }

  async receive(peer: number): Promise<Verdict | undefined> {
    const bytes = emptyMessage(this.size);
    while (!this.#fates.has(peer)) {
      while (this.#waiters === 0) await new Promise<void>((resume) => this.#paused.push(resume));
      if (this.closed) throw closedError(this.#group, 'shrink');
      if (!(await this.#fill(bytes, peer))) continue;
      const verdict = decodeMessage(this.size, bytes);
      if (verdict) return verdict;
      this.drop(peer, 'cut off');
    }
    return undefined;
  }

  drop(peer: number, fate: Fate = 'omitted'): void {
    const known = this.#fates.get(peer);
    if (!known || (known === 'omitted' && fate === 'died')) this.#fates.set(peer, fate);
    this.#receives.get(peer)?.abort();
    this.send(peer);
  }

  remaining(ranks: readonly number[]): number[] {
    this.#takeInLosses();
    return ranks.filter((rank) => !this.#fates.has(rank));
  }

  async part(peer: number): Promise<void> {
    this.send(peer);
    await this.receive(peer);
  }

  async haveQuorum(members: readonly number[]): Promise<boolean> {
    const { ranks } = this.#group;
    if (2 * members.length > this.size) return true;
    const outnumber = () => members.length > this.cutOff(members).length;
    const suspects = ranks.filter((_, peer) => this.#fates.get(peer) === 'died');
    const dead = new Set(outnumber() ? await confirmDeaths(this.network, suspects) : []);
    for (const rank of suspects) if (!dead.has(rank)) this.#fates.set(ranks.indexOf(rank), 'cut off');
    return outnumber();
  }

  #inContext(peer: number): number {
    return this.network.numbering.inContext(this.#group.ranks[peer]);
  }

  /** To a rank that was expelled, the others may look dead because they have finished without it. */
  #isGone(peer: number): boolean {
    const fate = this.#fates.get(peer);
    return !this.expulsion && (fate === 'left' || fate === 'died');
  }

  /** Says whether a message came. If not, the peer was dropped or the receive withdrawn. */
  async #fill(bytes: Uint8Array, peer: number): Promise<boolean> {
    const withdrawal = new AbortController();
    const buffer = this.network.context.createUnboundBuffer(bytes);
    buffer.recv(this.#inContext(peer), this.#slot);
    this.#receives.set(peer, withdrawal);
    try {
      await buffer.waitRecv({ timeout: Infinity, signal: withdrawal.signal });
      return true;
    } catch (error) {
      if (!withdrawal.signal.aborted) this.#lose(peer, this.network.numbering.error(error));
      return false;
    } finally {
      this.#receives.delete(peer);
    }
  }

  #lose(peer: number, error: unknown): void {
    const code = error instanceof DistError ? error.code : '';
    if (code === 'ERR_DIST_EXPELLED' && !this.expulsion) {
      this.expulsion = error as DistError;
      for (let other = 0; other < this.size; other++) if (other !== this.rank) this.drop(other);
    }
    if (peer >= 0 && peer !== this.rank) this.drop(peer, FATES[code] ?? 'cut off');
  }

  #takeInLosses(): void {
    const group = this.#group;
    for (const failure of this.network.executor.losses()) {
      const error = failureToError(failure, subjectOf(group, 'shrink'));
      for (const rank of error.ranks) this.#lose(group.ranks.indexOf(rank), error);
    }
  }

  #look(): void {
    this.#takeInLosses();
    // A peer that has finished closes the group too, but its farewell comes first and ends the receive.
    for (const rank of this.channel.departed?.() ?? []) {
      const peer = this.#group.ranks.indexOf(rank);
      if (this.#receives.has(peer)) this.drop(peer, 'left');
    }
  }
}
