import type { PeerTraffic } from '@allranks/core';
import { closedError } from '../group/explain.js';
import type { Group } from '../group/group.js';

/** What has passed between this rank and another. The bytes are of all groups that share their connection. */
export interface PeerStats extends PeerTraffic {
  /** The peer's rank in the group. */
  readonly rank: number;
  /** In this group: the collectives started, and the sends to and receives from the peer that succeeded. */
  readonly operations: number;
}

/** A group's counters on one rank. They only grow, except `pending`. */
export interface GroupStats {
  /** The operations that were started in the group, the library's own steps included. */
  readonly operations: number;
  /** Those that have not settled. */
  readonly pending: number;
  /** The sum over `peers`. */
  readonly bytesSent: number;
  /** The sum over `peers`. */
  readonly bytesReceived: number;
  /** Every other member, in group order. */
  readonly peers: readonly PeerStats[];
}

export function statsOf(group: Group): GroupStats {
  if (!group.lane.open) throw closedError(group, 'stats');
  const peers = group.ranks.flatMap((peer, rank) => {
    const operations = group.collectives + group.transfers[rank];
    return rank === group.rank ? [] : [{ rank, operations, ...group.executor.traffic(peer) }];
  });
  const total = (key: 'bytesSent' | 'bytesReceived') => peers.reduce((sum, peer) => sum + peer[key], 0);
  return { ...group.tally(), bytesSent: total('bytesSent'), bytesReceived: total('bytesReceived'), peers };
}
