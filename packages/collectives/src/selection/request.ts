import type { Place } from '@allranks/core';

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

/** A range of one of the call's arrays, in elements. */
export interface Block extends Place {
  readonly count: number;
}

/** What a group looks like to its algorithms. It is the same on every member. */
export interface Topology {
  /** For each rank of the group, the number of its host. */
  readonly hosts: readonly number[];
  /** The transport between ranks of one host. */
  readonly within: string;
  /** The transport between hosts. */
  readonly between: string;
  /** Whether some machine runs more of the job's ranks than it has cores. */
  readonly crowded: boolean;
}

/**
 * One rank's call, with its arrays reduced to blocks.
 *
 * | Collective | `inputs` | `outputs` |
 * |---|---|---|
 * | allReduce | one for each array | the same |
 * | reduce, broadcast, scan | one | the same |
 * | allGather | one | one for each rank |
 * | gather | one | one for each rank on the root, else none |
 * | scatter | one for each rank on the root, else none | one |
 * | reduceScatter | one for each rank | one |
 * | allToAll | one for each rank | one for each rank |
 * | barrier | none | none |
 *
 * Inputs and outputs are disjoint, except that the single block of an allGather, gather, scatter or
 * reduceScatter may be this rank's own block of the other side, and then has the same place; and that all
 * inputs of an allToAll may be its outputs.
 */
export interface Request {
  readonly collective: Collective;
  readonly rank: number;
  readonly size: number;
  readonly root: number;
  readonly elementSize: number;
  readonly inputs: readonly Block[];
  readonly outputs: readonly Block[];
  /** For allReduce: each array is reduced on its own, rather than all into one result. */
  readonly coalesced?: boolean;
  /** For scan: a rank's own contribution is left out, and rank 0's array stays as it is. */
  readonly exclusive?: boolean;
  /**
   * For allToAll, gather and scatter, where no rank sees all the counts: they may differ. Like every field
   * that steers the choice of algorithm, it must be the same on all ranks.
   */
  readonly uneven?: boolean;
  /** Multiply each contribution by the caller's factor first, or divide the result by their number. */
  readonly scale?: 'premultiply' | 'average';
  /** Forces an algorithm. */
  readonly algorithm?: string;
  readonly topology: Topology;
}
