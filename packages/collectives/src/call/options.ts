import type { ElementType, TypedArray } from '@allranks/core';
import type { AlgorithmName } from './algorithm-name.js';
import type { ReduceOp } from './reduce-op.js';

/** A block for each rank: one flat array, or one array each. */
export type Blocks = TypedArray | readonly TypedArray[];

/** Options that every operation takes. */
export interface OperationOptions {
  /** Milliseconds from the call, or `Infinity`. Defaults to the group's timeout. */
  timeout?: number;
  /**
   * Ends the operation, which rejects with the signal's reason. A send or receive ends alone. A collective
   * cannot, so it aborts the group on all its members.
   */
  signal?: AbortSignal;
}

/** Options of `barrier`, and of every collective over arrays. */
export interface BarrierOptions extends OperationOptions {
  /** Forces one of the collective's `ALGORITHMS`. All ranks must name the same. */
  algorithm?: AlgorithmName;
}

/** Options of `monitoredBarrier`. */
export interface MonitoredBarrierOptions extends BarrierOptions {
  /** Whether a timeout names all the ranks that did not come, which is the default, or only the lowest. */
  waitAllRanks?: boolean;
}

/** Options of the collectives over arrays. */
export interface CollectiveOptions extends BarrierOptions {
  /**
   * Reads a `Uint16Array` as `'float16'` or `'bfloat16'`, a `Float32Array` as `'complex64'` or a
   * `Float64Array` as `'complex128'`. Defaults to the array's own type.
   */
  dtype?: ElementType;
}

/** Options of the collectives that reduce. */
export interface ReductionOptions extends CollectiveOptions {
  /** How elements are combined. Defaults to `'sum'`. */
  op?: ReduceOp;
}

/** Options of the operations in which one rank is special. */
export interface RootOptions extends OperationOptions {
  /** A rank of the group. Defaults to 0. */
  root?: number;
}

/** Options of the collectives in which no rank sees the lengths of all blocks. */
export interface BlockOptions extends CollectiveOptions {
  /**
   * Promises that all blocks on all ranks have one length. That lets blocks travel through other ranks,
   * which is faster for small blocks in large groups. All ranks must say the same.
   */
  even?: boolean;
}

/** Options of `allToAll`. */
export interface AllToAllOptions extends BlockOptions {
  /** How many elements of a flat `output` come from each rank. By default all send equally many. */
  outputSplits?: readonly number[];
  /** How many elements of a flat `input` go to each rank. By default all get equally many. */
  inputSplits?: readonly number[];
}

/** Options of `scan`. */
export interface ScanOptions extends ReductionOptions {
  /** Leaves out each rank's own contribution. Rank 0's array then stays as it is, and does not become zeros. */
  exclusive?: boolean;
}

/** Some rows of an array whose other rows are zeros. */
export interface SparseRows<I extends TypedArray = TypedArray, V extends TypedArray = TypedArray> {
  /** The numbers of the rows: any typed array of integers, or a `Float64Array`. */
  readonly indices: I;
  /** One row for each index, end to end. */
  readonly values: V;
}

/** Options of `allReduceSparse`. */
export interface SparseOptions extends OperationOptions, Pick<CollectiveOptions, 'dtype'> {
  /** `'avg'` divides each sum by the number of ranks, whether or not they had that row. Defaults to `'sum'`. */
  op?: 'sum' | 'avg';
  /** That of the whole array, with the number of rows first. Indices are checked against it. The backend gloo needs it. */
  shape?: readonly number[];
}

/** Options of sends and receives. */
export interface MessageOptions extends OperationOptions {
  /** An integer from 0 to 2^32 - 1. A receive takes only messages with its tag. Defaults to 0. */
  tag?: number;
}

/** Whom to receive from: a rank of the group, the first to send of several, or of all. */
export type Source = number | readonly number[] | 'any';

/** What a receive took. */
export interface Received {
  /** The sender's rank in the group. */
  readonly source: number;
  /** The length of the message, which may be less than the array's. */
  readonly byteLength: number;
}

/** What `recvObject` took. */
export interface ReceivedObject<T = unknown> {
  /** The sender's rank in the group. */
  readonly source: number;
  /** A copy of what it sent. */
  readonly value: T;
}

/** One send or receive of a `batch`. */
export interface BatchEntry {
  /** The direction. */
  op: 'send' | 'recv';
  /** What to send, or where to receive. */
  data: TypedArray;
  /** A rank of the group. A receive also takes a list, or `'any'`. */
  peer: Source;
  /** Defaults to 0. */
  tag?: number;
}

/** Options of `split` and `newGroup`. */
export interface SubgroupOptions {
  /** A backend of its own, on new connections, which needs the store to be up. By default it uses its parent's. */
  backend?: string | readonly string[];
  /** Milliseconds, for making the subgroup and for each of its operations. Defaults to the parent's. */
  timeout?: number;
  /** What `getGroup` finds it by. Defaults to a name made from the parent's. */
  name?: string;
  /** Ends the call, which rejects with the signal's reason and aborts the group that it waits on. */
  signal?: AbortSignal;
}

/** Options of `newGroup`. */
export interface NewGroupOptions extends SubgroupOptions {
  /** Only the members make the call, in place of all ranks of the parent. */
  localSync?: boolean;
  /** Whether the members are numbered in ascending order, which is the default, or in the order given. */
  sortRanks?: boolean;
}

/** Options of `shrink`. */
export interface ShrinkOptions {
  /** Milliseconds to wait for the other survivors. Defaults to the group's timeout. */
  timeout?: number;
  /** Ends the call, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Go on even without a majority. Both sides of a cut network may then continue. Give the same on all ranks. */
  allowMinority?: boolean;
}

/** Options of `grow`. All members give the same sizes. */
export interface GrowOptions {
  /** Waits until the group can have this many ranks. By default it does not wait. */
  minSize?: number;
  /** Admits no more than make this many, and turns the rest away. By default there is no limit. */
  maxSize?: number;
  /**
   * Milliseconds to wait for `minSize`, or without that for the other members, though for those at least 5,000.
   * Defaults to the group's timeout.
   */
  timeout?: number;
  /**
   * Ends the wait for `minSize` on all members, and the call rejects with the signal's reason. Before all have called,
   * it aborts the group, as in any collective.
   */
  signal?: AbortSignal;
}

/** A class of typed arrays, such as `Float32Array`. */
export interface TypedArrayClass<T extends TypedArray = TypedArray> {
  /** The size of an element. */
  readonly BYTES_PER_ELEMENT: number;
  /** An array of zeros. */
  new (length: number): T;
}
