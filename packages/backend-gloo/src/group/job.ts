import { createHash } from 'node:crypto';
import type { Store, SubgroupRequest } from '@allranks/core';
import type { Kernels } from '../algorithms/reduction.js';
import type { Peer } from '../connect/peer.js';
import { Records } from '../connect/records.js';
import type { Endpoint } from '../wire/record.js';

/** What all groups from one `init` share. */
export interface Job {
  readonly store: Store;
  readonly keys: Keys;
  readonly kernels: Kernels;
  /** Where this rank listens, on each interface. */
  readonly addresses: readonly Endpoint[];
  /** Whether the store may hold records of an earlier run. */
  readonly reusedStore: boolean;
  /** Whether torch's ranks make a subgroup without waiting for each other. */
  readonly lazy: boolean;
  /** Whether torch's ranks meet in the store after making a group. */
  readonly storeBarriers: boolean;
  /** The world's peers, by global rank. */
  readonly peers: Map<number, Peer>;
  /** How many groups this rank is in, the world included. */
  groups: number;
}

/** What torch calls the world. Its other groups have the number of their call, or a hash. */
export const WORLD = '0';

export const isHash = (torchName: string): boolean => torchName.length === 40;

/** The name that torch gives the group which is about to be made. */
export function torchNameOf({ origin, index, ranks }: SubgroupRequest, job: Job): string {
  if (origin !== 'localSync') return `${index + 1}`;
  return createHash('sha1')
    .update([...ranks, job.groups].join('_'))
    .digest('hex');
}

/** Torch's keys in a store. The double slashes are torch's. */
export class Keys {
  /** @param prefix - Torch has one only in a store that it has opened itself. */
  constructor(
    private readonly store: Store,
    private readonly prefix: string,
  ) {}

  records(group: string, device: number, ranks: readonly number[], inBackground = false): Records {
    return new Records(this.store, `${this.#inside(group)}cpu//${device}`, ranks, inBackground);
  }

  /**
   * Counts this rank in the barrier that follows the making of a group. It need not wait there itself.
   *
   * @param among - The group whose ranks take part, or nothing for the world's own barrier.
   */
  async arrive(group: string, among: string | undefined, ranks: number): Promise<void> {
    const key = `${among === undefined ? this.prefix : this.#inside(among)}store_based_barrier_key:${group}`;
    if ((await this.store.add(key, 1)) === ranks) await this.store.set(`${key}:last_worker`, '1');
  }

  #inside(group: string): string {
    return `${this.prefix}${WORLD}//${group === WORLD ? '' : `${group}//`}`;
  }
}
