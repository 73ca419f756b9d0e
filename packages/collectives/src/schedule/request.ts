import type { Block, CollectiveCall } from '@allranks/core';

/** The collectives that have algorithms. */
export type Collective =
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

/** What a group looks like to its algorithms. It is the same on every member. */
export interface Topology {
  /** For each rank of the group, the number of its host. */
  readonly hosts: readonly number[];
  /** The reach of the transport between ranks of one host. */
  readonly within: 'host' | 'network';
  /** Whether some machine runs more of the job's ranks than it has cores. */
  readonly crowded: boolean;
}

/** One rank's call, as the selection and the algorithms see it. */
export interface Request
  extends Pick<CollectiveCall, 'root'>,
    Partial<Pick<CollectiveCall, 'coalesced' | 'exclusive' | 'uneven' | 'algorithm'>> {
  readonly collective: Collective;
  readonly rank: number;
  readonly size: number;
  readonly elementSize: number;
  /** See `CollectiveCall`. */
  readonly inputs: readonly Block[];
  readonly outputs: readonly Block[];
  /** Multiply each contribution by the caller's factor first, or divide the result by their number. */
  readonly scale?: 'premultiply' | 'average';
  readonly topology: Topology;
}
