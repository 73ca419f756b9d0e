import type { Store, TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { NO_OPTIONS } from '../call/any-options.js';
import { checkInteger } from '../call/arguments.js';
import { isList } from '../call/arrays.js';
import * as kinds from '../call/kinds.js';
import type {
  AllToAllOptions,
  BarrierOptions,
  BatchEntry,
  BlockOptions,
  Blocks,
  CollectiveOptions,
  GrowOptions,
  MessageOptions,
  MonitoredBarrierOptions,
  NewGroupOptions,
  OperationOptions,
  Received,
  ReceivedObject,
  ReductionOptions,
  RootOptions,
  ScanOptions,
  ShrinkOptions,
  Source,
  SparseOptions,
  SparseRows,
  SubgroupOptions,
  TypedArrayClass,
} from '../call/options.js';
import { allToAll } from '../operations/all-to-all.js';
import { allocate } from '../operations/allocate.js';
import { barrier } from '../operations/barrier.js';
import { withBlocks } from '../operations/blocks.js';
import { allReduceList } from '../operations/in-place.js';
import { batch, message } from '../operations/messages.js';
import { withObjects } from '../operations/object-collectives.js';
import { recvObject, sendObject } from '../operations/object-messages.js';
import { prepare } from '../operations/prepare.js';
import { allReduceObject } from '../operations/reduce-objects.js';
import { Repeats } from '../operations/repeats.js';
import { allReduceSparse } from '../operations/sparse.js';
import { forUser } from '../operations/start.js';
import type { PreparedCollective, Work } from '../work/work.js';
import { type BreakpointOptions, breakpoint } from './breakpoint.js';
import { grow } from './grow.js';
import { publish } from './names.js';
import { shrink } from './shrink.js';
import { type GroupStats, statsOf } from './stats.js';
import { newGroup, split } from './subgroups.js';

/**
 * A set of ranks that communicate. `init` gives the first, and `newGroup` and `split` give more.
 *
 * Every rank argument is relative to the group. Collectives match across ranks in the order of their calls, and
 * any number may be in flight. Each operation over arrays resolves to its output. A wrong argument throws
 * before anything is sent, and leaves the group usable. A collective that fails ends the group on all its ranks.
 */
export class ProcessGroup {
  /**
   * This process's rank in the group.
   *
   * @group Identity
   */
  readonly rank: number;
  /**
   * The number of ranks.
   *
   * @group Identity
   */
  readonly size: number;
  /**
   * The members' global ranks, in group order.
   *
   * @group Identity
   */
  readonly ranks: readonly number[];
  /**
   * This process's place among the members on its host.
   *
   * @group Identity
   */
  readonly localRank: number;
  /**
   * The number of members on this host.
   *
   * @group Identity
   */
  readonly localSize: number;
  /**
   * What `getGroup` finds it by.
   *
   * @group Identity
   */
  readonly name: string;
  /**
   * The backend's name, or the transports in order of preference with commas between them.
   *
   * @group Identity
   */
  readonly backend: string;
  /**
   * Keys that only this group's members share, in the store where the ranks met.
   *
   * @group Identity
   */
  readonly store: Store;
  readonly #group: GroupState;
  readonly #repeats: Repeats;

  /** @internal */
  constructor(group: GroupState) {
    const { hosts } = group.backend;
    const neighbours = hosts.flatMap((host, rank) => (host === hosts[group.rank] ? [rank] : []));
    this.rank = group.rank;
    this.size = group.size;
    this.ranks = group.ranks;
    this.localRank = neighbours.indexOf(group.rank);
    this.localSize = neighbours.length;
    this.name = group.name;
    this.backend = group.backend.name;
    this.store = group.store;
    this.#group = group;
    this.#repeats = new Repeats(group);
  }

  /**
   * Aborts when the group fails or is closed, also while it is idle. After a failure its `reason` is the `DistError`,
   * and otherwise one with the code `ERR_DIST_CLOSED`. Listening does not keep the process alive.
   *
   * @group Failures and recovery
   * @example
   * ```ts
   * world.signal.addEventListener('abort', () => console.log(world.signal.reason.code));
   * ```
   */
  get signal(): AbortSignal {
    return this.#group.signal;
  }

  /**
   * The global rank of one of the group's ranks.
   *
   * @group Identity
   */
  toGlobalRank(rank: number): number {
    return this.ranks[checkInteger('toGlobalRank', 'rank', rank, 0, this.size - 1)];
  }

  /**
   * The group's rank for a global one. Throws a `RangeError` if that is no member.
   *
   * @group Identity
   */
  toGroupRank(globalRank: number): number {
    const rank = this.ranks.indexOf(
      checkInteger('toGroupRank', 'rank', globalRank, 0, Number.MAX_SAFE_INTEGER),
    );
    if (rank >= 0) return rank;
    throw new RangeError(`toGroupRank: rank ${globalRank} is not a member of the group '${this.name}'`);
  }

  /**
   * Combines all ranks' arrays element by element, in place. Every rank ends with the same bits.
   *
   * **A list is not reduced array by array.** Its arrays are all combined with each other too, as several contributions
   * of this rank, and each gets that one result. For a model's layers, use {@link allReduceCoalesced}.
   *
   * @group Collectives
   * @example
   * ```ts
   * const gradient = new Float32Array(1024).fill(world.rank);
   * await world.allReduce(gradient, { op: 'avg' });
   * ```
   */
  allReduce<T extends TypedArray | readonly TypedArray[]>(
    data: T,
    options: ReductionOptions = NO_OPTIONS,
  ): Work<T> {
    if (isList(data)) return allReduceList(forUser, this.#group, kinds.ALL_REDUCE, data, options);
    return this.#repeats.start(kinds.ALL_REDUCE, data as T & TypedArray, options);
  }

  /**
   * Reduces each of several arrays of one type on its own, as one operation.
   *
   * @group Collectives
   * @example
   * ```ts
   * await world.allReduceCoalesced([new Float32Array(784 * 128), new Float32Array(128)]);
   * ```
   */
  allReduceCoalesced<T extends readonly TypedArray[]>(
    arrays: T,
    options: ReductionOptions = NO_OPTIONS,
  ): Work<T> {
    return allReduceList(forUser, this.#group, kinds.ALL_REDUCE_COALESCED, arrays, options);
  }

  /**
   * Adds up arrays of which each rank has only some rows, such as the gradients of an embedding. Indices may repeat, and
   * a rank may have none. It resolves to new arrays of the same classes, with each index once and in ascending order.
   *
   * @group Collectives
   * @example
   * ```ts
   * const mine = { indices: Int32Array.of(1_000_000, world.rank), values: Float32Array.of(1, 2, 3, 4) };
   * const { indices, values } = await world.allReduceSparse(mine); // rows of two
   * ```
   */
  allReduceSparse<I extends TypedArray, V extends TypedArray>(
    rows: SparseRows<I, V>,
    options: SparseOptions = {},
  ): Work<SparseRows<I, V>> {
    return allReduceSparse(this.#group, rows, options);
  }

  /**
   * Like {@link allReduce}, but only the root's array changes.
   *
   * @group Collectives
   * @example
   * ```ts
   * const [highest] = await world.reduce(Float64Array.of(Math.random()), { root: 0, op: 'max' });
   * ```
   */
  reduce<T extends TypedArray>(data: T, options: ReductionOptions & RootOptions = NO_OPTIONS): Work<T> {
    return this.#repeats.start(kinds.REDUCE, data, options);
  }

  /**
   * Copies the root's array into everyone else's.
   *
   * @group Collectives
   * @example
   * ```ts
   * const weights = Float32Array.from({ length: 100 }, Math.random);
   * await world.broadcast(weights, { root: 0 });
   * ```
   */
  broadcast<T extends TypedArray>(data: T, options: CollectiveOptions & RootOptions = NO_OPTIONS): Work<T> {
    return this.#repeats.start(kinds.BROADCAST, data, options);
  }

  /**
   * Gives every rank the inputs of all, in rank order. The arrays of a list may differ in length. `input` may
   * be this rank's own block of `output`.
   *
   * @group Collectives
   * @example
   * ```ts
   * const pids = await world.allGather(new Int32Array(world.size), Int32Array.of(process.pid));
   * ```
   */
  allGather<T extends Blocks>(
    output: T,
    input: TypedArray,
    options: CollectiveOptions = NO_OPTIONS,
  ): Work<T> {
    return withBlocks(forUser, this.#group, kinds.ALL_GATHER, output, input, output, options);
  }

  /**
   * Like {@link allGather}, but only the root gets the inputs. The others give `null` as `output`.
   *
   * @group Collectives
   * @example
   * ```ts
   * const losses = world.rank === 0 ? new Float64Array(world.size) : null;
   * await world.gather(losses, Float64Array.of(0.25));
   * ```
   */
  gather<T extends Blocks | null>(
    output: T,
    input: TypedArray,
    options: BlockOptions & RootOptions = NO_OPTIONS,
  ): Work<T> {
    return withBlocks(forUser, this.#group, kinds.GATHER, output, input, output, options);
  }

  /**
   * Gives each rank its block of the root's input. The others give `null` as `input`.
   *
   * @group Collectives
   * @example
   * ```ts
   * const all = world.rank === 0 ? new Float32Array(32 * world.size) : null;
   * const mine = await world.scatter(new Float32Array(32), all);
   * ```
   */
  scatter<T extends TypedArray>(
    output: T,
    input: Blocks | null,
    options: BlockOptions & RootOptions = NO_OPTIONS,
  ): Work<T> {
    return withBlocks(forUser, this.#group, kinds.SCATTER, input, output, output, options);
  }

  /**
   * Combines all ranks' inputs, and gives each rank its block of the result. `output` may be this rank's own
   * block of `input`.
   *
   * @group Collectives
   * @example
   * ```ts
   * const shard = await world.reduceScatter(new Float32Array(256), new Float32Array(256 * world.size));
   * ```
   */
  reduceScatter<T extends TypedArray>(
    output: T,
    input: Blocks,
    options: ReductionOptions = NO_OPTIONS,
  ): Work<T> {
    return withBlocks(forUser, this.#group, kinds.REDUCE_SCATTER, input, output, output, options);
  }

  /**
   * Sends block `j` of each rank `i`'s input to block `i` of rank `j`'s output. The output may be the input.
   *
   * @group Collectives
   * @example
   * ```ts
   * const outgoing = Int32Array.from({ length: world.size }, (_, to) => 10 * world.rank + to);
   * const incoming = await world.allToAll(new Int32Array(world.size), outgoing);
   * ```
   */
  allToAll<T extends Blocks>(output: T, input: Blocks, options: AllToAllOptions = NO_OPTIONS): Work<T> {
    return allToAll(forUser, this.#group, kinds.ALL_TO_ALL, output, input, options);
  }

  /**
   * Combines, in place, each rank's array with those of all ranks before it.
   *
   * **With `exclusive`, rank 0 keeps its input.** It does not get zeros, so for offsets set its result to 0 yourself.
   *
   * @group Collectives
   * @example
   * ```ts
   * const [rowsUpToMine] = await world.scan(Uint32Array.of(1000 + world.rank));
   * ```
   */
  scan<T extends TypedArray>(data: T, options: ScanOptions = NO_OPTIONS): Work<T> {
    return this.#repeats.start(options?.exclusive ? kinds.EXCLUSIVE_SCAN : kinds.SCAN, data, options);
  }

  /**
   * Settles once all ranks have called it.
   *
   * @group Collectives
   * @example
   * ```ts
   * await world.barrier();
   * ```
   */
  barrier(options: BarrierOptions = NO_OPTIONS): Work<void> {
    return barrier(forUser, this.#group, kinds.BARRIER, options);
  }

  /**
   * A barrier whose `DistTimeoutError` names, on every rank, those that did not come.
   *
   * @group Collectives
   * @example
   * ```ts
   * await world.monitoredBarrier({ timeout: 30_000 });
   * ```
   */
  monitoredBarrier(options: MonitoredBarrierOptions = NO_OPTIONS): Work<void> {
    return barrier(forUser, this.#group, kinds.MONITORED_BARRIER, options);
  }

  /**
   * Gives a zeroed array that the group moves with the fewest copies: over shared memory, the other ranks of this
   * host read it where it lies. Every member calls it, each with a length of its own. The array and its views go
   * into any call, also where other ranks pass ordinary arrays. For RDMA it is registered at once, and over sockets
   * it is plain memory.
   *
   * It stays valid after a failure and after `close`, and is freed once it has been collected and the event loop has
   * turned. Do not transfer it to another thread: Node.js copies or refuses it, and if it gets there all the same and
   * outlives its own thread, it is never freed.
   *
   * @group Faster loops
   * @example
   * ```ts
   * const gradient = await world.allocate(Float32Array, 2 ** 20);
   * await world.allReduce(gradient);
   * ```
   */
  allocate<T extends TypedArray>(type: TypedArrayClass<T>, length: number): Work<T> {
    return allocate(this.#group, type, length);
  }

  /**
   * Checks and plans a collective once, for a loop that makes the same call many times. It takes the method's name
   * and its usual arguments, and sends nothing. Each run matches a plain call on another rank. The options are read
   * once, and a `timeout` or `signal` applies to every run.
   *
   * A plain call needs no preparing for a new length, since one plan serves all lengths within about 6% of each other.
   * Lists, splits and algorithms that pack small blocks are planned for each new layout, in tens of microseconds.
   *
   * @group Faster loops
   * @example
   * ```ts
   * const total = new Float64Array(1);
   * const sum = world.prepare('allReduce', total);
   * for (let step = 0; step < 1000; step++) {
   *   total[0] = step;
   *   await sum.run();
   * }
   * ```
   */
  prepare<T extends TypedArray | readonly TypedArray[]>(
    name: 'allReduce',
    data: T,
    options?: ReductionOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link allReduceCoalesced}. */
  prepare<T extends readonly TypedArray[]>(
    name: 'allReduceCoalesced',
    arrays: T,
    options?: ReductionOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link reduce}. */
  prepare<T extends TypedArray>(
    name: 'reduce',
    data: T,
    options?: ReductionOptions & RootOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link broadcast}. */
  prepare<T extends TypedArray>(
    name: 'broadcast',
    data: T,
    options?: CollectiveOptions & RootOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link allGather}. */
  prepare<T extends Blocks>(
    name: 'allGather',
    output: T,
    input: TypedArray,
    options?: CollectiveOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link gather}. */
  prepare<T extends Blocks | null>(
    name: 'gather',
    output: T,
    input: TypedArray,
    options?: BlockOptions & RootOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link scatter}. */
  prepare<T extends TypedArray>(
    name: 'scatter',
    output: T,
    input: Blocks | null,
    options?: BlockOptions & RootOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link reduceScatter}. */
  prepare<T extends TypedArray>(
    name: 'reduceScatter',
    output: T,
    input: Blocks,
    options?: ReductionOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link allToAll}. */
  prepare<T extends Blocks>(
    name: 'allToAll',
    output: T,
    input: Blocks,
    options?: AllToAllOptions,
  ): PreparedCollective<T>;
  /** Prepares {@link scan}. */
  prepare<T extends TypedArray>(name: 'scan', data: T, options?: ScanOptions): PreparedCollective<T>;
  /** Prepares {@link barrier}. */
  prepare(name: 'barrier', options?: BarrierOptions): PreparedCollective<void>;
  prepare(name: string, ...args: unknown[]): PreparedCollective {
    return prepare(this.#group, name, args);
  }

  /**
   * Sends an array's bytes to a rank, which may be this one. It settles when the array is free again, which
   * for a large one is not before the receive was called. Messages to one rank with one tag arrive in order.
   *
   * @group Messages
   * @example
   * ```ts
   * const sent = world.send(Int32Array.of(world.rank), (world.rank + 1) % world.size);
   * const { source } = await world.recv(new Int32Array(1), 'any');
   * await sent;
   * ```
   */
  send(data: TypedArray, dst: number, options: MessageOptions = NO_OPTIONS): Work<void> {
    return message(this.#group, 'send', data, dst, options);
  }

  /**
   * Receives what {@link send} sent. A shorter message fills the start of `data`; a longer one is a mismatch.
   *
   * Bytes beyond the message's length hold anything if a longer one was withdrawn on its way in. One sender's messages
   * go to receives in the order in which those settle, which is that of their calls unless they take from several ranks.
   *
   * @group Messages
   */
  recv(data: TypedArray, src: Source, options: MessageOptions = NO_OPTIONS): Work<Received> {
    return message(this.#group, 'recv', data, src, options);
  }

  /**
   * Starts several sends and receives, or none if an entry is wrong.
   *
   * @group Messages
   * @example
   * ```ts
   * const [next, previous] = [1, world.size - 1].map((step) => (world.rank + step) % world.size);
   * const works = world.batch([
   *   { op: 'send', data: new Float32Array(64), peer: next },
   *   { op: 'recv', data: new Float32Array(64), peer: previous },
   * ]);
   * await Promise.all(works);
   * ```
   */
  batch(
    entries: readonly BatchEntry[],
    options: OperationOptions = NO_OPTIONS,
  ): Work<Received | undefined>[] {
    return batch(this.#group, entries, options);
  }

  /**
   * Gives every rank a copy of the root's value, which is anything that `structuredClone` can copy. The other
   * ranks' values are ignored.
   *
   * @group Objects
   * @example
   * ```ts
   * const config = await world.broadcastObject({ seed: Math.random(), started: new Date() });
   * ```
   */
  broadcastObject<T>(value?: T | null, options: RootOptions = NO_OPTIONS): Work<T> {
    return withObjects(this.#group, kinds.BROADCAST_OBJECT, value, options);
  }

  /**
   * Gives every rank copies of the values of all, in rank order.
   *
   * @group Objects
   * @example
   * ```ts
   * const reports = await world.allGatherObject({ pid: process.pid });
   * ```
   */
  allGatherObject<T>(value: T, options: OperationOptions = NO_OPTIONS): Work<T[]> {
    return withObjects(this.#group, kinds.ALL_GATHER_OBJECT, value, options);
  }

  /**
   * Like {@link allGatherObject}, but resolves to `null` off the root.
   *
   * @group Objects
   */
  gatherObject<T>(value: T, options: RootOptions = NO_OPTIONS): Work<T[] | null> {
    return withObjects(this.#group, kinds.GATHER_OBJECT, value, options);
  }

  /**
   * Gives each rank a copy of its entry in the root's list. The other ranks' lists are ignored.
   *
   * @group Objects
   */
  scatterObject<T>(values?: readonly T[] | null, options: RootOptions = NO_OPTIONS): Work<T> {
    return withObjects(this.#group, kinds.SCATTER_OBJECT, values, options);
  }

  /**
   * Sends a copy of `values[i]` to rank `i`, and resolves to what each rank sent here.
   *
   * @group Objects
   * @example
   * ```ts
   * const outgoing = world.ranks.map((_, to) => new Float32Array(world.rank + to));
   * const incoming = await world.allToAllObject(outgoing);
   * ```
   */
  allToAllObject<T>(values: readonly T[], options: OperationOptions = NO_OPTIONS): Work<T[]> {
    return withObjects(this.#group, kinds.ALL_TO_ALL_OBJECT, values, options);
  }

  /**
   * Folds the values of all ranks into one, in rank order, and gives every rank the same result. If the ranks'
   * results differ, all get that of rank 0.
   *
   * @param combine - It must be associative, and not `async`. It gets copies, which it may change. Each rank calls it
   * at most log2 of the group's size times, rounded up. If it throws on any rank, the call rejects on all, and the
   * group stays usable. The lowest rank that threw gets the error itself, and the others a copy with its message,
   * name, code and stack.
   * @group Objects
   * @example
   * ```ts
   * const mine = { rank: world.rank, score: Math.random() };
   * const best = await world.allReduceObject(mine, (a, b) => (b.score > a.score ? b : a));
   * ```
   */
  allReduceObject<T>(value: T, combine: (a: T, b: T) => T, options: OperationOptions = NO_OPTIONS): Work<T> {
    return allReduceObject(this.#group, value, combine, options);
  }

  /**
   * Sends a copy of a value. Only {@link recvObject} takes it.
   *
   * @group Objects
   * @example
   * ```ts
   * const sent = world.sendObject(new Map([['loss', 0.25]]), (world.rank + 1) % world.size);
   * const { source, value } = await world.recvObject('any');
   * await sent;
   * ```
   */
  sendObject(value: unknown, dst: number, options: MessageOptions = NO_OPTIONS): Work<void> {
    return sendObject(this.#group, value, dst, options);
  }

  /**
   * Receives what {@link sendObject} sent. Receiving runs no code.
   *
   * @group Objects
   */
  recvObject<T = unknown>(src: Source, options: MessageOptions = NO_OPTIONS): Work<ReceivedObject<T>> {
    return recvObject(this.#group, src, options);
  }

  /**
   * Makes a group of some of this one's ranks, and resolves to `null` on the others. It is a collective: all
   * ranks call it with the same arguments, unless `localSync` is set.
   *
   * @group Subgroups
   * @example
   * ```ts
   * const pair = await world.newGroup([0, world.size - 1].slice(0, world.size));
   * await pair?.barrier();
   * ```
   */
  newGroup(ranks: readonly number[], options: NewGroupOptions = {}): Promise<ProcessGroup | null> {
    return newGroup(this.#group, ranks, options).then(present);
  }

  /**
   * Makes one group for each colour, and resolves to this rank's. It is a collective. Members are ordered by
   * `key`, then by their rank here.
   *
   * @group Subgroups
   * @example
   * ```ts
   * const half = await world.split(world.rank % 2);
   * ```
   */
  split(color: number, key?: number, options?: SubgroupOptions): Promise<ProcessGroup>;
  /** A rank whose colour is `null` joins no group. */
  split(color: number | null, key?: number, options?: SubgroupOptions): Promise<ProcessGroup | null>;
  split(color: number | null, key = 0, options: SubgroupOptions = {}): Promise<ProcessGroup | null> {
    return split(this.#group, color, key, options).then(present);
  }

  /**
   * Stops one rank for a debugger while the others wait. All ranks call it. That rank opens Node's inspector on
   * loopback and prints how to attach. Until it continues, no timeout runs on any rank of the group.
   *
   * @group Observing
   * @example
   * ```ts
   * if (process.env.DEBUG_RANK) await world.breakpoint(Number(process.env.DEBUG_RANK));
   * ```
   */
  breakpoint(rank = 0, options: BreakpointOptions = {}): Promise<void> {
    return breakpoint(this.#group, rank, options);
  }

  /**
   * This rank's counters: operations, and for each peer the bytes and the transport.
   *
   * @group Observing
   * @example
   * ```ts
   * console.table(world.stats().peers);
   * ```
   */
  stats(): GroupStats {
    return statsOf(this.#group);
  }

  /**
   * After a failure, gives all survivors the same new group, in their old order. Every member that lives must
   * call it, or close this group. The new group takes over the name, the store and the subgroups, and this one
   * is closed. It rejects with `ERR_DIST_NO_QUORUM` if the ranks that are cut off could be going on themselves.
   *
   * - A group that has not failed is aborted first.
   * - A call that timed out or was aborted can be made again, and goes on where it stopped while the others wait. After
   *   a rejection this group is still open, so close it. A pending call keeps the process alive.
   * - Afterwards this group's `close` does nothing, and its `shrink` gives the same new group again. Close that one
   *   yourself, since `await using` closes only the group that it was given. Closing a new world closes all subgroups.
   * - If the store has ended with rank 0, its calls reject with a `DistStoreError`.
   *
   * @group Failures and recovery
   * @example
   * ```ts
   * let group = world;
   * try {
   *   await group.barrier();
   * } catch {
   *   group = await group.shrink();
   * }
   * ```
   */
  shrink(options: ShrinkOptions = {}): Promise<ProcessGroup> {
    return shrink(this.#group, options, presentSuccessor);
  }

  /**
   * Admits the processes that wait in `init({ late: true })`, and gives the group that takes this one's place as after
   * {@link shrink}. Newcomers come after the members, with global ranks that were never used. With nobody to admit it
   * gives this group, at the cost of one small collective. Every member calls it. A subgroup cannot grow.
   *
   * The first member looks for newcomers every 25 ms in the background. If its event loop has been blocked for 250 ms,
   * the call asks the store itself, which takes a few milliseconds.
   *
   * The group stays usable if the wait for `minSize` times out, if the members gave different sizes, and if the store is
   * lost. Without the store nobody can join, and that wait ends after 30 s. A world of one under a launcher keeps its
   * {@link store} in memory, and copies it to the launcher's when it grows.
   *
   * A newcomer that dies or gives up is left out. Once it has connected with all it is a member, in spite of its signal
   * or timeout. One that hangs while it waits is dropped after a second. While it connects, it holds the members up for
   * 5 s, and 50 ms more for each rank.
   *
   * @group Failures and recovery
   * @example
   * ```ts
   * const group = await world.grow({ maxSize: 8 });
   * if (group !== world) await group.broadcastObject({ step: 100 }); // a newcomer's first call
   * ```
   */
  grow(options: GrowOptions = NO_OPTIONS): Promise<ProcessGroup> {
    return grow(this.#group, this, options, presentSuccessor);
  }

  /**
   * Fails all pending and later operations of the group, on all its ranks. It must still be closed or shrunk.
   *
   * @group Failures and recovery
   */
  abort(reason: unknown = 'no reason given'): void {
    this.#group.abort(reason instanceof Error ? reason.message : String(reason));
  }

  /**
   * Waits for this rank's pending operations, and leaves the group. Closing the group that `init` gave also
   * closes all that were made from it.
   *
   * @group Closing
   */
  close(): Promise<void> {
    return this.#group.close();
  }

  /**
   * Closes the group at the end of an `await using` block.
   *
   * @group Closing
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

const presentSuccessor = (group: GroupState) => present(group)!;

function present(group: GroupState | null): ProcessGroup | null {
  return group && publish(group, new ProcessGroup(group));
}
