import type { Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import type { PeerRecord } from '../join/peer-record.js';
import { isAlive } from '../join/process-mark.js';
import { recordKey } from '../join/rank-claim.js';
import { leftKey, type Verdict, verdictKey } from '../join/rendezvous.js';
import { prefixOfRun } from '../join/session.js';
import { peek } from '../join/store-values.js';
import { WaitingRoom } from './waiting-room.js';

/** A group that has formed in the store, at some time. */
export interface Run {
  readonly epoch: number;
  readonly founders: readonly PeerRecord[];
  readonly store: Store;
  readonly room: WaitingRoom;
}

/** Follows the groups of one name in a store, for a newcomer. It writes nothing that they would read. */
export class GroupFinder {
  #epoch: number | undefined;
  #run: Run | undefined;

  constructor(private readonly named: Store) {}

  /** The group of the latest epoch, once that has formed. */
  async latest(): Promise<Run | undefined> {
    const { named } = this;
    this.#epoch ??= await named.add('epoch', 0);
    while (await named.check([recordKey(this.#epoch + 1, 0)])) this.#epoch++;
    const epoch = this.#epoch;
    if (this.#run?.epoch === epoch) return this.#run;
    const founders = (await peek<Verdict>(named, verdictKey(epoch)))?.cards;
    if (!founders) return undefined;
    const store = new PrefixStore(prefixOfRun(epoch, founders[0].nonce), named);
    this.#run = { epoch, founders, store, room: new WaitingRoom(store) };
    return this.#run;
  }

  /** Whether all its members are known to have left or died. A death on another host cannot be seen. */
  async hasEnded({ epoch, founders, room }: Run): Promise<boolean> {
    const members =
      (await room.members()) ?? founders.map(({ rank, place }) => [rank, place.process] as const);
    const unsure = members.filter(([, process]) => isAlive(process) !== false).map(([rank]) => rank);
    const keys = unsure.filter((rank) => rank < founders.length).map((rank) => leftKey(epoch, rank));
    return (await this.named.check(keys)) && room.haveLeft(unsure.slice(keys.length));
  }
}
