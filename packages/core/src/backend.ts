import type { Combiner, ElementType } from './elements.js';
import type { BoundRun, Channel, Executor, Observer, PeerTraffic, Ticket } from './executor.js';
import type { Failure } from './failure.js';
import type { Place } from './schedule.js';
import type { Store } from './store.js';

/** A way to run whole operations on groups, as the registry knows it. */
export interface Backend {
  /** What users pass as `backend`. Letter case does not matter. */
  readonly name: string;
  /** `true` if it can run here. Otherwise `false` or, better, a sentence that says why not and what to do. */
  isAvailable(): boolean | string | Promise<boolean | string>;
  /** Makes this rank's part of a group. All members call it. A barrier named `init` is the group's first call. */
  join(request: JoinRequest): Promise<BackendGroup>;
}

/** Says which group is meant. All but `rank` is the same on every member. */
export interface GroupIdentity {
  /** An integer below 2^53 that no other group of the job has. */
  readonly id: number;
  /** The user's name for the group. */
  readonly name: string;
  /** This process's rank in the group. */
  readonly rank: number;
  /** The members' global ranks, in group order. */
  readonly ranks: readonly number[];
  /** Milliseconds, for making the group and by default for each operation. */
  readonly timeout: number;
}

/** What {@link Backend.join} is given. */
export interface JoinRequest extends GroupIdentity {
  /** The user's options for this backend, from `transports`, unchecked. */
  readonly options: Readonly<Record<string, unknown>>;
  /** What ranks must prove to each other that they know. */
  readonly secret: string | undefined;
  /** Aborts when the time to join is up or the user gives up. `join` must then free all it has, and reject. */
  readonly signal: AbortSignal;
  /** Where the ranks meet, for a backend that reads the store in a way of its own. Absent where a store was given. */
  readonly initMethod?: URL;
  /** Opens that store, which is closed with the job. Keys have no prefix, and earlier runs may have left some. */
  openStore(options?: { countAsWorker?: boolean }): Promise<Store>;
}

/** What {@link BackendGroup.subgroup} is given. */
export interface SubgroupRequest extends GroupIdentity {
  /** The call that made it. `objects` is a twin of the parent, which carries the bytes of object collectives. */
  readonly origin: 'newGroup' | 'localSync' | 'split' | 'shrink' | 'objects';
  /** How many such calls the parent had before, with this rank as a member or not; for `localSync`, of these ranks. */
  readonly index: number;
}

/** A range of one of a call's arrays, in elements. */
export interface Block extends Place {
  /** The number of elements. */
  readonly count: number;
}

/**
 * One rank's part in a collective, after all checks. Flat arrays and lists alike have become blocks.
 *
 * | Collective | `inputs` | `outputs` |
 * |---|---|---|
 * | allReduce | one; with `lists`, one for each array | the same |
 * | reduce, broadcast, scan | one | the same |
 * | allGather | one | one for each rank |
 * | gather | one | one for each rank on the root, else none |
 * | scatter | one for each rank on the root, else none | one |
 * | reduceScatter | one for each rank | one |
 * | allToAll | one for each rank | one for each rank |
 * | barrier | none | none |
 *
 * Blocks for different ranks may differ in length. Where both sides are not the same they are disjoint, except
 * that a single block may be this rank's own of the other side, and that an allToAll's inputs may be its outputs.
 */
export interface CollectiveCall {
  /** What to do. */
  readonly collective:
    | 'allReduce'
    | 'reduce'
    | 'broadcast'
    | 'allGather'
    | 'gather'
    | 'scatter'
    | 'reduceScatter'
    | 'allToAll'
    | 'scan'
    | 'barrier';
  /** The call that needs it. `monitoredBarrier`, `init` and `newGroup` are barriers, and `split` is an allGather. */
  readonly name: string;
  /** What offsets and counts refer to. */
  readonly elementType: ElementType;
  /** For a reduction. `avg` divides the sum by the number of contributions; `premulSum` scales each first. */
  readonly op: Combiner | 'avg' | 'premulSum';
  /** A rank of the group, or 0 where none is special. */
  readonly root: number;
  /** What is read. */
  readonly inputs: readonly Block[];
  /** What is written. Off the root, a `reduce` must leave it as it is. */
  readonly outputs: readonly Block[];
  /** The elements that a message about the call names. Unless it is `uneven`, all ranks have the same. */
  readonly count: number;
  /** For allReduce: each array is reduced on its own, rather than all into one result. */
  readonly coalesced: boolean;
  /** For scan: a rank's own contribution is left out, and rank 0's array stays as it is. */
  readonly exclusive: boolean;
  /** For allToAll, gather and scatter, where no rank sees all the counts: they may differ. */
  readonly uneven: boolean;
  /** One of the backend's `algorithms`, if the user forced it. */
  readonly algorithm: string | undefined;
  /** Anything else that must be equal on all ranks, as JSON can write it, for a backend that compares calls. */
  readonly agreed: unknown;
}

/** A {@link CollectiveCall} that is ready to run, any number of times. */
export interface PreparedCall {
  /** How large it is, in steps or the like. A group keeps prepared calls up to a total of 100,000. */
  readonly weight?: number;
  /**
   * Starts the group's next collective.
   *
   * @param factor - This rank's, for `premulSum`.
   * @param shortfall - For a {@link PreparedRange}: by how much each block is shorter than `longest`.
   */
  run(
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    observer: Observer,
    shortfall?: number,
  ): Ticket;
  /** For a user's `prepare`: does once what every {@link run} with these arguments would. */
  bind?(
    arrays: readonly ArrayBufferView[],
    factor: number,
    timeout: number,
    shortfall: number,
  ): BoundRun | undefined;
  /** Says that it will not be started again. Runs may still be pending. */
  release?(): void;
}

/** A {@link PreparedCall} for all the calls that differ only in the length of their equal blocks. */
export interface PreparedRange extends PreparedCall {
  /** The least length. */
  readonly shortest: number;
  /** The greatest length. */
  readonly longest: number;
}

/** A call that moves values, for {@link BackendGroup.prepareObjects}. */
export interface ObjectCall {
  /** The method that was called. */
  readonly name: `${'broadcast' | 'allGather' | 'gather' | 'scatter' | 'send' | 'recv'}Object`;
  /** The root or the other end. A receive may have a list, or -1 for any rank. */
  readonly peer: number | readonly number[];
  /** Of a send or receive. */
  readonly tag: number;
  /** What this rank gives: nothing, one value, or on a scatter's root one for each rank. Copy them at once. */
  readonly values: readonly unknown[];
  /** To be set before success: the value, or for a gather a list of them, which is `null` off the root. */
  result?: unknown;
  /** To be set in its place if a rank's value has come but cannot be read. This call then fails, and no other. */
  unreadable?: {
    /** The sender, as a rank of the group. */
    readonly source: number;
    /** Its message says why, and what to do. */
    readonly cause: Error;
  };
}

/** An `allReduceSparse`, for {@link BackendGroup.prepareSparse}. The backend gathers the rows, and the library adds them. */
export interface SparseCall {
  /** That of the values. */
  readonly elementType: ElementType;
  /** That of the whole array, if the user gave it. */
  readonly shape: readonly number[] | undefined;
  /** The numbers of this rank's rows, ascending and each once. */
  readonly indices: BigUint64Array;
  /** The bytes of those rows. Nothing changes them meanwhile. */
  readonly values: Uint8Array;
  /** To be set before success: the rows of each rank, in arrays that each fill a buffer. */
  result?: Pick<SparseCall, 'indices' | 'values'>[];
}

/** The options of `shrink`, for {@link BackendGroup.survivors}. */
export interface SurvivorOptions {
  /** Milliseconds. */
  readonly timeout: number;
  /** Ends the call, which rejects with the signal's reason. */
  readonly signal: AbortSignal;
  /** Whether to go on even if another set of ranks may be doing the same. */
  readonly allowMinority: boolean;
}

/** An algorithm that a user can force. */
export interface AlgorithmTraits {
  /** What the user calls it. */
  readonly name: string;
  /** Whether it needs blocks of one length, so that forcing it is a promise that the call is not `uneven`. */
  readonly evenBlocks?: boolean;
}

/** What a backend can do. Any other call is refused with `ERR_DIST_UNSUPPORTED`, and never reaches it. */
export interface Capabilities {
  /** The collectives that it runs. */
  readonly collectives: readonly CollectiveCall['collective'][];
  /** The ops of its reductions. By default all. */
  readonly ops?: readonly CollectiveCall['op'][];
  /** The types that it reduces. By default all. */
  readonly elementTypes?: readonly ElementType[];
  /** Whether its allReduce takes several arrays. If not, they are joined into one for it. */
  readonly lists?: boolean;
  /**
   * `false` where peers know only torch's `new_group`. Then `split` and subgroups on another backend are refused, and a
   * mesh is made as torch makes one: by a `newGroup` for each line.
   */
  readonly split?: boolean;
  /** What the option `algorithm` takes. */
  readonly algorithms?: Partial<Record<CollectiveCall['collective'], readonly AlgorithmTraits[]>>;
}

/**
 * One rank's part of a group. Ranks in arguments are ranks of the group; ranks in a {@link Failure} are global.
 * Timeouts are milliseconds from the call and may be `Infinity`. Pending work keeps the process alive.
 *
 * Collectives run in the order of their calls. Unless the backend has `lists`, none touches its arrays before
 * the observer of the one before has been told, and that may call `abort`. When one fails, so do all later ones.
 */
export interface BackendGroup {
  /** What `group.backend` and errors call it. */
  readonly name: string;
  /** What it can do. */
  readonly capabilities: Capabilities;
  /** For each member, a value that is equal for those on one host. */
  readonly hosts: readonly (string | number)[];
  /** Where the job's users keep their keys, under `user/`. It must stay open while any group of the job is. */
  readonly store: Store;
  /** Tells this run from others in traces. The same on all ranks. */
  readonly generation?: string;
  /** Plans a collective, with no communication. What it throws goes to the caller, and the group stays usable. */
  prepare(call: CollectiveCall): PreparedCall;
  /** As a channel's. A slot below 2^32 is the user's tag; those up to 2^48 carry objects and breakpoints. */
  readonly send: Channel['send'];
  /** As a channel's. */
  readonly recv: Channel['recv'];
  /** Withdraws a send or receive, or aborts the group from a collective on. Does nothing once it has settled. */
  cancel(ticket: Ticket, reason: string): void;
  /** Fails all pending and later operations, on every member. */
  abort(reason: string): void;
  /** Opens a group of some of the members, at once. Only they call it, each in its own time. */
  subgroup(request: SubgroupRequest): BackendGroup;
  /** Leaves the group, when nothing is pending. Subgroups may outlive it. */
  close(): void | Promise<void>;

  /** Is tried before {@link prepare}, for a call whose blocks are equal, so that a new length may need no new plan. */
  prepareRange?(call: CollectiveCall): PreparedRange | undefined;
  /** Of a subgroup: `newGroup` waits for it. If it rejects, as it must at the timeout or the signal, the group is closed. */
  connected?(timeout: number, signal: AbortSignal | undefined): Promise<void>;
  /** For `allocate`: as an executor's. */
  readonly allocate?: Executor['allocate'];
  /** For the arrays of objects: as an executor's. */
  readonly willFill?: Executor['willFill'];
  /** As a channel's. With it an object is one message, and without it two: its length, and then its bytes. */
  readonly recvUnsized?: Channel['recvUnsized'];
  /** Like {@link abort}, but the collectives that this rank has called so far run to their end. */
  abortNext?(reason: string): void;
  /** Fails a subgroup that this rank could not make, for those who did. Its members are among `ranks`, which are global. */
  abortSubgroup?(id: number, ranks: readonly number[], reason: string): void;
  /** Says that the caller now waits for this operation. */
  drive?(ticket: Ticket): void;
  /** For `waitSync`: blocks the thread until the operation has settled or `timeout` has passed. */
  block?(ticket: Ticket, timeout: number): void;
  /** The failure that ended the group, if one has. */
  failure?(): Failure | undefined;
  /** Words the particulars of a failure, in place of its `detail`. */
  explain?(failure: Failure): string;
  /** Moves values in a format of the backend's own, in place of V8's. It is run once, with no arrays, and not released. */
  prepareObjects?(call: ObjectCall): PreparedCall;
  /** Like {@link prepareObjects}, for the rows of `allReduceSparse`, which otherwise travel as an object. */
  prepareSparse?(call: SparseCall): PreparedCall;
  /** For `shrink`: the ranks that go on, ascending and the same on all of them. The group has been aborted. */
  survivors?(options: SurvivorOptions): Promise<number[]>;
  /** For `breakpoint`: stops every clock of the group, until the function that it gives is called. */
  holdTimeouts?(): () => void | Promise<void>;
  /** For `stats`: the counters of the connection to a rank. */
  traffic?(peer: number): PeerTraffic;
}
