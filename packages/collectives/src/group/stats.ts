import type { PeerTraffic } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { closedError, unsupportedError } from '../call/wording.js';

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

export function statsOf(group: GroupState): GroupStats {
  const { backend, tally } = group;
  if (!backend.traffic) throw unsupportedError('stats', backend, 'counts no bytes');
  if (!group.open) throw closedError(group, 'stats');
  const peers = group.ranks.flatMap((_, rank) => {
    const operations = tally.collectives + group.transfers[rank];
    return rank === group.rank ? [] : [{ rank, operations, ...backend.traffic!(rank) }];
  });
  const total = (key: 'bytesSent' | 'bytesReceived') => peers.reduce((sum, peer) => sum + peer[key], 0);
  return {
    operations: tally.started,
    pending: tally.started - tally.settled,
    bytesSent: total('bytesSent'),
    bytesReceived: total('bytesReceived'),
    peers,
  };
}
