import {
  type BackendGroup,
  type CollectiveCall,
  ELEMENT_TYPES,
  type Failure,
  type GroupIdentity,
  type Store,
  type SubgroupRequest,
  type TypedArray,
} from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import type { AnyOptions } from '../call/any-options.js';
import { decode } from '../call/code.js';
import { digest } from '../call/digest.js';
import { ALL_REDUCE_COALESCED, EXCLUSIVE_SCAN } from '../call/kinds.js';
import { type CallKey, PlanCache, type Prepared } from '../call/plan-cache.js';
import { factorOf, OPS } from '../call/reduce-op.js';
import { Staging } from '../call/staging.js';
import { describeCall } from '../call/wording.js';
import { operations } from '../observe/events.js';
import { type Instruments, ObservedGroup } from '../observe/observed-group.js';
import { type Label, Operation, refused } from '../work/operation.js';
import { type Supervisor, supervised } from '../work/supervisor.js';
import { Tally } from '../work/tally.js';
import { Turns } from '../work/turns.js';
import type { Users } from '../work/users.js';
import { checkCapable } from './capabilities.js';
import { EndWatch } from './end-watch.js';
import { withLists } from './joined-lists.js';

/** Of the group that `init` makes. All others derive theirs from this. */
export const WORLD_ID = 2;

/** A subgroup that has asked for a backend of its own. */
export type SubgroupOnBackend = GroupIdentity & {
  owner: GroupState;
  backend: readonly string[];
  signal?: AbortSignal;
};

/** A call of `grow`, with its defaults. */
export interface GrowRequest {
  readonly minSize: number;
  readonly maxSize: number;
  /** When the wait for `minSize` ends, by `performance.now()`. */
  readonly end: number;
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
}

/** How newcomers get into one world. */
export interface Door {
  /** Whether somebody may be waiting. One member keeps watch, and the others say no. It costs no store call. */
  hasNews(): boolean;
  /** All members call it. It gives the group that takes the world's place, or nothing if nobody was admitted. */
  admit(request: GrowRequest): Promise<GroupState | undefined>;
  /** Says that this rank will not call {@link admit}, though others may have. */
  abandon(): void;
}

/** One rank's `ProcessGroup`s by name. A name with no group belongs to one that is still being made. */
export type Names = Map<string, object | undefined>;

/** What a world shares with the groups that come from it by any means but `grow`. */
export interface Job extends Instruments {
  /** They keep its store and its trace open. */
  readonly users: Users;
  readonly names: Names;
  /** Only where ranks share a thread. */
  readonly supervisor?: Supervisor;
  /** Makes the `store` of a group, if that is no plain `PrefixStore`. */
  storeOf?(group: GroupState, prefix: string): Store;
  /** Makes a subgroup on a backend of its own. The members agree on it in `lobby`, a group on the parent's. */
  joinSubgroup(lobby: GroupState, request: SubgroupOnBackend): Promise<GroupState>;
  /** Gives nothing on a backend that cannot grow. The door closes with the world. */
  openDoor(world: GroupState): Door | undefined;
}

/** What passes from a group to the one that takes its place. */
export interface Heritage {
  readonly storePrefix: string;
  /** How many groups had its place, and its name, before it. */
  readonly predecessors: number;
}

/** How a new group stands to others. */
export interface Relations {
  /** The group whose `close` also closes this one. */
  readonly owner?: GroupState;
  /** The group whose place this one takes: its keys in the store, and the groups that it would close. */
  readonly predecessor?: GroupState;
  /** For a newcomer, which has no predecessor: what the members take over from theirs. */
  readonly heritage?: Heritage;
  /** The group whose objects this one carries. It counts as part of that. */
  readonly twin?: GroupState;
}

/** A call's arrays as blocks, and what all ranks know of them. */
export type Shape = Pick<CollectiveCall, 'inputs' | 'outputs' | 'count'> & { readonly agreed?: unknown };

/**
 * An id that all members of a new group find without asking each other, from the parent's id and whatever
 * tells the group from its siblings. It is even and has 52 bits of a hash, so ids do not repeat.
 */
export function deriveId(parent: number, ...distinction: unknown[]): number {
  const key = [parent, ...distinction];
  return 2 * (digest(key, 6) * 16 + (digest([key], 1) % 15)) + 4;
}

/** This thread's groups that are not closed. */
export const openGroups = new Set<GroupState>();

/** What this rank keeps of one group, on any backend. `ProcessGroup` is its public face. */
export class GroupState implements GroupIdentity {
  readonly id: number;
  readonly name: string;
  readonly rank: number;
  readonly size: number;
  readonly ranks: readonly number[];
  readonly timeout: number;
  readonly store: Store;
  /** How many groups had this one's place, and its name, before it. */
  readonly predecessors: number;
  readonly plans = new PlanCache();
  readonly tally: Tally;
  readonly supervisor: Supervisor | undefined;
  readonly observed: ObservedGroup;
  /** By rank: the sends to it and the receives from it that have succeeded. */
  readonly transfers: Float64Array;
  /** Whether calls are still taken. */
  open = true;
  owner: GroupState;
  /** The object collectives' turns on the twin. */
  readonly objectTurns = new Turns();
  /** Called when `close` is. */
  readonly onClosing = new Set<() => void>();
  /** Called just before `close` resolves. */
  onClosed: (() => void) | undefined;
  readonly #prepare: BackendGroup['prepare'];
  readonly #storePrefix: string;
  readonly #counters = new Map<string, number>();
  readonly #owned = new Set<GroupState>();
  readonly #end = new EndWatch(this);
  #objects: GroupState | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly job: Job,
    readonly backend: BackendGroup,
    { id, name, rank, ranks, timeout, owner, predecessor, twin, ...rest }: GroupIdentity & Relations,
  ) {
    const heritage = predecessor?.legacy ?? rest.heritage;
    this.id = id;
    this.name = name;
    this.rank = rank;
    this.size = ranks.length;
    this.ranks = Object.freeze([...ranks]);
    this.timeout = timeout;
    this.predecessors = heritage?.predecessors ?? 0;
    this.tally = twin?.tally ?? new Tally();
    this.supervisor = job.supervisor;
    this.transfers = new Float64Array(ranks.length);
    this.#prepare = backend.capabilities.lists
      ? backend.prepare.bind(backend)
      : withLists(backend, ranks[rank]);
    this.#storePrefix = heritage?.storePrefix ?? `user/${id}`;
    this.store =
      job.storeOf?.(this, this.#storePrefix) ??
      new PrefixStore(this.#storePrefix, backend.store, { timeout });
    this.observed = new ObservedGroup(backend.name, twin ?? this, twin !== undefined, job);
    this.owner = owner?.owner ?? this;
    if (owner) this.owner.#owned.add(this);
    if (predecessor) this.#inherit(predecessor);
    job.users.enter();
    openGroups.add(this);
  }

  /** What the group that takes this one's place gets. */
  get legacy(): Heritage {
    return { storePrefix: this.#storePrefix, predecessors: this.predecessors + 1 };
  }

  /** The groups that close with this one. */
  get owned(): GroupState[] {
    return [...this.#owned];
  }

  /** Aborts when the group has failed or is closed. */
  get signal(): AbortSignal {
    return this.#end.signal;
  }

  noteFailure(label: Label, failure: Failure): void {
    this.#end.note(label, failure);
  }

  /** Makes a group of some of the members, on the same backend. Nothing is sent. */
  subgroup(request: SubgroupRequest, relations: Relations): GroupState {
    return new GroupState(this.job, this.backend.subgroup(request), { ...request, ...relations });
  }

  /**
   * A second sequence of collectives, for the bytes of objects. Their length is known only after a first
   * collective, and by then the user may have called others.
   */
  get objects(): GroupState {
    const { id, name, rank, ranks, timeout } = this;
    const request = { id: id + 1, name, rank, ranks, timeout, origin: 'objects', index: 0 } as const;
    this.#objects ??= this.subgroup(request, { twin: this });
    return this.#objects;
  }

  /** Plans a call that was not in the cache. */
  prepare({ code, root, count, layout }: CallKey, shape: Shape): Prepared {
    const { kind, type, op, algorithm, uneven } = decode(this, code);
    const call: CollectiveCall = {
      collective: kind.collective,
      name: kind.name,
      elementType: ELEMENT_TYPES[type],
      op: OPS[op],
      root,
      inputs: shape.inputs,
      outputs: shape.outputs,
      count: shape.count,
      coalesced: kind === ALL_REDUCE_COALESCED,
      exclusive: kind === EXCLUSIVE_SCAN,
      uneven,
      algorithm,
      agreed: shape.agreed,
    };
    checkCapable(this.backend, kind, call);
    const range = this.open && layout === undefined ? this.backend.prepareRange?.(call) : undefined;
    const plan = range ?? (this.open ? this.#prepare(call) : undefined);
    const longest = range?.longest ?? count;
    const blocks = range ? call.count / count : 0;
    const describe = (shortfall: number) =>
      describeCall(kind, { ...call, count: call.count + blocks * (longest - shortfall - count) });
    const shortest = range?.shortest ?? count;
    const { name } = kind;
    const prepared = {
      code,
      root,
      count: longest,
      shortest,
      layout,
      name,
      describe,
      plan,
      used: false,
    };
    if (plan) this.plans.add(prepared);
    return prepared;
  }

  /**
   * Starts a collective on arrays of which the first `writes` are written.
   *
   * @param staged - Whether some of them can shrink.
   */
  start<T>(
    prepared: Label & Pick<Prepared, 'plan'>,
    given: readonly TypedArray[],
    writes: number,
    result: T,
    options: AnyOptions,
    shortfall: number,
    staged: boolean,
  ): Operation<T> {
    if (!this.open) return refused(this, prepared, shortfall);
    const staging = staged ? new Staging(prepared.name, given, writes) : undefined;
    const arrays = staging?.arrays ?? given;
    const operation = new Operation(this, prepared, result, given, shortfall);
    if (staging !== undefined) operation.stage(staging);
    this.tally.collectives++;
    const { op, signal, timeout = this.timeout } = options;
    if (signal !== undefined) this.#abortOn(signal, operation);
    try {
      const plan = operations.hasSubscribers ? this.observed.wrap(prepared.plan!) : prepared.plan!;
      operation.ticket = plan.run(arrays, factorOf(op), timeout, operation, shortfall);
    } catch (error) {
      throw operation.abandon(error);
    }
    return operation;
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
    if (!openGroups.has(this)) return;
    this.backend.abort(reason);
    this.#objects?.abort(reason);
    this.#end.noteAbort(reason);
  }

  close(): Promise<void> {
    return supervised(this, 'close()', undefined, () => {
      this.#closing ??= this.#close();
      this.#end.look();
      return this.#closing;
    });
  }

  /** The others would take this rank's next call for this one, so even a signal that has aborted ends the group. */
  #abortOn(signal: AbortSignal, operation: Operation): void {
    const { backend } = this;
    operation.watch(signal, (reason) => {
      if (operation.ticket !== 0) backend.cancel(operation.ticket, reason);
      else (backend.abortNext ?? backend.abort).call(backend, reason);
    });
  }

  #inherit(predecessor: GroupState): void {
    if (predecessor.owner !== predecessor) return;
    for (const group of [predecessor, ...predecessor.#owned]) {
      group.owner = this;
      this.#owned.add(group);
    }
    predecessor.#owned.clear();
  }

  async #close(): Promise<void> {
    this.open = false;
    for (const listener of this.onClosing) listener();
    await Promise.all([this.tally.idle(), ...Array.from(this.#owned, (group) => group.close())]);
    // A subgroup that was being made may have appeared since.
    for (const group of this.#owned) await group.close();
    openGroups.delete(this);
    this.plans.clear();
    this.observed.closed();
    try {
      await Promise.all([this.backend.close(), this.#objects?.close(), this.store.close()]);
    } finally {
      await this.job.users.leave().finally(() => {
        this.owner.#owned.delete(this);
        // A program that holds its first group must not hold all that have followed it.
        this.owner = this;
        this.onClosed?.();
      });
    }
  }
}
