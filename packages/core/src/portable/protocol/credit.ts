import type { Clock } from '../timer.js';
import { Directory } from './directory.js';
import { type Header, ProtocolViolation, Purse } from './frame.js';

/** What a message counts on top of its length. */
const BOOKKEEPING = 256;
const MIB = 1024 * 1024;
/**
 * Once the shared credit is gone, each channel has a reserve of the same size, so that another's backlog does not
 * stop it. A peer can name any number of channels, so beyond this many the reserves are small, and then there is none.
 */
const FULL_RESERVES = 4;
const SMALL_RESERVE = 64 * 1024;
const SMALL_RESERVES = 256;

class Reserve {
  spent = 0;

  get idle(): boolean {
    return this.spent === 0;
  }
}

/** Bounds the bytes of whole messages that each end of a pair may have waiting at the other. */
export class Credit {
  /** By purse, like the next two. */
  readonly #limits: readonly number[];
  readonly #spent = [0, 0];
  readonly #lent = [0, 0];
  readonly #reserves = new Directory<number, Reserve>(() => new Reserve());
  #owedShared = 0;
  #owedReserved = 0;
  /** By channel. */
  readonly #owedReserves = new Map<number, number>();
  #repaying = false;

  /** @param ranks - The size of the context. The shared credit is 64 MiB divided by it, but from 1 to 2 MiB. */
  constructor(
    ranks: number,
    private readonly clock: Clock,
    private readonly repay: (fields: Partial<Header>) => void,
  ) {
    const shared = MIB * Math.min(Math.max(64 / ranks, 1), 2);
    this.#limits = [shared, FULL_RESERVES * shared + SMALL_RESERVES * SMALL_RESERVE];
  }

  /** Pays for a message if this end can, and gives the purse. */
  spend(channel: number, size: number): number | undefined {
    const cost = size + BOOKKEEPING;
    const purse =
      this.#spent[Purse.shared] + cost <= this.#limits[Purse.shared] ? Purse.shared : Purse.reserve;
    if (purse === Purse.reserve) {
      const reserve = this.#reserves.obtain(channel);
      const full = this.#limits[Purse.shared];
      const most = reserve.spent + cost <= SMALL_RESERVE ? this.#limits[purse] : FULL_RESERVES * full;
      if (reserve.spent + cost > full || this.#spent[purse] + cost > most) return undefined;
      reserve.spent += cost;
    }
    this.#spent[purse] += cost;
    return purse;
  }

  /** Takes a `credit` frame. */
  regain({ id: purse, channel, size }: Header): void {
    const reserve = purse === Purse.reserve ? this.#reserves.obtain(channel) : undefined;
    if (!(size <= (reserve?.spent ?? this.#spent[purse]))) {
      throw new ProtocolViolation('it gave back more credit than it had');
    }
    if (reserve) reserve.spent -= size;
    this.#spent[purse] -= size;
  }

  /** Counts a message that has come. */
  lend({ id: purse, size }: Header): void {
    const lent = this.#lent[purse] + size + BOOKKEEPING;
    if (!(lent <= this.#limits[purse])) throw new ProtocolViolation('it sent more than it had credit for');
    this.#lent[purse] = lent;
  }

  /** A message waits no longer. All that this turn of the event loop has freed is repaid together. */
  owe({ id: purse, channel, size }: Header): void {
    const cost = size + BOOKKEEPING;
    if (purse === Purse.shared) this.#owedShared += cost;
    else {
      this.#owedReserved += cost;
      this.#owedReserves.set(channel, (this.#owedReserves.get(channel) ?? 0) + cost);
    }
    if (this.#repaying || (this.#owedShared < MIB / 8 && this.#owedReserved < SMALL_RESERVE / 8)) return;
    this.#repaying = true;
    this.clock.defer(() => {
      this.#repaying = false;
      if (this.#owedShared > 0) this.#repay(Purse.shared, 0, this.#owedShared);
      for (const [each, owed] of this.#owedReserves) this.#repay(Purse.reserve, each, owed);
      this.#owedShared = this.#owedReserved = 0;
      this.#owedReserves.clear();
    });
  }

  #repay(purse: number, channel: number, size: number): void {
    this.#lent[purse] -= size;
    this.repay({ id: purse, channel, size });
  }
}
