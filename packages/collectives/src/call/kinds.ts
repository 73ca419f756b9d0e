import type { CollectiveCall } from '@allranks/core';

type Collective = CollectiveCall['collective'];

/** A call that ranks must tell from every other, even where both run the same collective. */
export interface Kind {
  /** Its number in a signature. */
  readonly id: number;
  readonly name: string;
  readonly collective: Collective;
  readonly reduces: boolean;
  readonly rooted: boolean;
  /** Whether the arrays are the library's, so that their type and length mean nothing to a user. */
  readonly opaque: boolean;
}

/** The kinds by id. Ids travel in five bits, so the list only grows at its end. */
export const KINDS: Kind[] = [];

function kind(name: string, collective: Collective, opaque = false): Kind {
  const reduces = ['allReduce', 'reduce', 'reduceScatter', 'scan'].includes(collective);
  const rooted = ['reduce', 'broadcast', 'gather', 'scatter'].includes(collective);
  const made = { id: KINDS.length, name, collective, reduces, rooted, opaque };
  KINDS.push(made);
  return made;
}

export const INIT = kind('init', 'barrier', true);
export const ALL_REDUCE = kind('allReduce', 'allReduce');
export const ALL_REDUCE_COALESCED = kind('allReduceCoalesced', 'allReduce');
export const REDUCE = kind('reduce', 'reduce');
export const BROADCAST = kind('broadcast', 'broadcast');
export const ALL_GATHER = kind('allGather', 'allGather');
export const GATHER = kind('gather', 'gather');
export const SCATTER = kind('scatter', 'scatter');
export const REDUCE_SCATTER = kind('reduceScatter', 'reduceScatter');
export const ALL_TO_ALL = kind('allToAll', 'allToAll');
export const SCAN = kind('scan', 'scan');
export const EXCLUSIVE_SCAN = kind('exclusive scan', 'scan');
export const BARRIER = kind('barrier', 'barrier', true);
export const MONITORED_BARRIER = kind('monitoredBarrier', 'barrier', true);
export const BROADCAST_OBJECT = kind('broadcastObject', 'broadcast', true);
export const ALL_GATHER_OBJECT = kind('allGatherObject', 'allGather', true);
export const GATHER_OBJECT = kind('gatherObject', 'gather', true);
export const SCATTER_OBJECT = kind('scatterObject', 'scatter', true);
export const NEW_GROUP = kind('newGroup', 'barrier', true);
export const SPLIT = kind('split', 'allGather', true);
export const BREAKPOINT = kind('breakpoint', 'barrier', true);
export const CHECK = kind('check', 'allGather', true);
export const GROW = kind('grow', 'allReduce', true);
export const ALL_TO_ALL_OBJECT = kind('allToAllObject', 'allToAll', true);
export const ALL_REDUCE_OBJECT = kind('allReduceObject', 'allGather', true);
export const ALL_REDUCE_SPARSE = kind('allReduceSparse', 'allGather', true);
