import type { Executor, Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { digest } from '../call/signature.js';
import type { Fabric } from '../join/fabric.js';
import { topologyOf } from '../join/topology.js';
import type { Topology } from '../selection/index.js';
import type { Operation } from '../work/operation.js';
import { Lane } from './lane.js';

/** What a group is made from. */
export interface GroupPlan {
  readonly fabric: Fabric;
  /** From {@link deriveId}. */
  readonly id: number;
  readonly name: string;
  /** Global ranks, in group order. */
  readonly ranks: readonly number[];
  readonly timeout: number;
  /** The group whose `close` also closes this one. */
  readonly owner?: Group;
  /** The group whose place this one takes: its keys in the store, and the groups that it would close. */
  readonly predecessor?: Group;
}

/**
 * An id that all members of a new group find without asking each other, from the parent's id and whatever
 * tells the group from its siblings. It is even and has 52 bits of a hash, so ids do not repeat.
 */
export function deriveId(parent: number, ...distinction: unknown[]): number {
  const key = [parent, ...distinction];
  return 2 * (digest(key, 6) * 16 + (digest([key], 1) % 15)) + 4;
}

/** The state of one group on this rank. `ProcessGroup` is its public face. */
export class Group {
  readonly fabric: Fabric;
  readonly executor: Executor;
  readonly backend: string;
  readonly id: number;
  readonly name: string;
  readonly rank: number;
  readonly size: number;
  readonly ranks: readonly number[];
  readonly timeout: number;
  readonly topology: Topology;
  readonly store: Store;
  owner: Group;
  /** The user's collectives and messages. */
  readonly lane: Lane;
  /** The latest object collective, while it is pending. */
  lastObjectCall: Operation | undefined;
  /** The collectives that were started, in both lanes. */
  collectives = 0;
  /** By rank: the sends to it and the receives from it that have succeeded. */
  readonly transfers: Float64Array;
  readonly #storePrefix: string;
  #closed = false;
  #onClosed: (() => void) | undefined;
  #payloadLane: Lane | undefined;
  readonly #counters = new Map<string, number>();
  readonly #owned = new Set<Group>();
  #started = 0;
  #settled = 0;
  #whenIdle: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor({ fabric, id, name, ranks, timeout, owner, predecessor }: GroupPlan) {
    const { session } = fabric;
    this.fabric = fabric;
    this.executor = fabric.executor;
    this.backend = fabric.backends.join(',');
    this.id = id;
    this.name = name;
    this.rank = ranks.indexOf(session.rank);
    this.size = ranks.length;
    this.ranks = Object.freeze([...ranks]);
    this.timeout = timeout;
    this.transfers = new Float64Array(ranks.length);
    this.topology = topologyOf(session.places, ranks, fabric.backends);
    this.#storePrefix = predecessor ? predecessor.#storePrefix : `user/${id}`;
    this.store = new PrefixStore(this.#storePrefix, session.store, { timeout });
    this.lane = new Lane(this, session.instruments.openChannel(this, id));
    this.owner = owner?.owner ?? this;
    if (owner) this.owner.#owned.add(this);
    if (predecessor) this.#inherit(predecessor);
    fabric.users.enter();
    session.instruments.opened(this);
  }

  /** Every operation of the group passes here when it starts, the steps of a task too. */
  started(_operation: Operation): void {
    this.#started++;
  }

  /** And here when it settles. This may run inside the executor, and must not call it. */
  settled(_operation: Operation): void {
    if (++this.#settled === this.#started) this.#whenIdle?.();
  }

  tally(): { operations: number; pending: number } {
    return { operations: this.#started, pending: this.#started - this.#settled };
  }

  /**
   * A second sequence of collectives, for the bytes of objects. Their length is known only after a first
   * collective, and by then the user may have put others into the main lane.
   */
  get payloadLane(): Lane {
    this.#payloadLane ??= new Lane(this, this.fabric.session.instruments.openChannel(this, this.id + 1));
    return this.#payloadLane;
  }

  /** Counts one more of something, and gives how many there were before. */
  count(key: string): number {
    const before = this.counted(key);
    this.#counters.set(key, before + 1);
    return before;
  }

  counted(key: string): number {
    return this.#counters.get(key) ?? 0;
  }

  /** Fails the group on all its members. */
  abort(reason: string): void {
    for (const lane of [this.lane, this.#payloadLane]) lane?.channel.abort(reason);
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  /** Calls back just before `close` resolves, or at once if it has. */
  onClosed(callback: () => void): void {
    if (this.#closed) callback();
    else this.#onClosed = callback;
  }

  #inherit(predecessor: Group): void {
    if (predecessor.owner !== predecessor) return;
    for (const group of [predecessor, ...predecessor.#owned]) {
      group.owner = this;
      this.#owned.add(group);
    }
    predecessor.#owned.clear();
  }

  async #close(): Promise<void> {
    this.lane.open = false;
    await Promise.all([this.#idle(), ...Array.from(this.#owned, (group) => group.close())]);
    // A subgroup that was being made may have appeared since.
    for (const group of this.#owned) await group.close();
    this.lane.close();
    this.#payloadLane?.close();
    this.fabric.session.instruments.closed(this);
    await this.store.close();
    try {
      await this.fabric.users.leave();
    } finally {
      this.owner.#owned.delete(this);
      this.#closed = true;
      this.#onClosed?.();
    }
  }

  #idle(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#settled === this.#started) resolve();
      else this.#whenIdle = resolve;
    });
  }
}
