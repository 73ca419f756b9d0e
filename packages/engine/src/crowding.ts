import { type CpuShare, coresIn } from './cpu-share.js';

/** The cores that one rank may run on. */
type Allowed = readonly number[];

/** Whether this rank can have a core to itself, beside the other ranks on its machine. */
export class Crowding {
  /** Its cores do not go round, however the ranks are placed. */
  sharesCores = false;
  readonly #own: Allowed;
  /** A placement of as many ranks as possible, one to a core. */
  readonly #placed = new Map<number, Allowed>();
  /** By control group of this rank, how many cores of its quota no rank needs. */
  readonly #spare: Map<string, number>;

  constructor({ cores, quotas }: CpuShare) {
    this.#own = coresIn(cores);
    this.#place(this.#own, new Set());
    this.#spare = new Map(quotas.map((quota) => [quota.group, quota.cores - 1]));
  }

  /** One of its control groups allows less than a core for each rank in it. */
  get exceedsQuota(): boolean {
    return [...this.#spare.values()].some((cores) => cores < 0);
  }

  add({ cores, quotas }: CpuShare): void {
    for (const { group } of quotas) {
      const spare = this.#spare.get(group);
      if (spare !== undefined) this.#spare.set(group, spare - 1);
    }
    const rivals = new Set<Allowed>();
    // A rank that finds no place competes with exactly those that it has tried to move.
    this.sharesCores ||= !this.#place(coresIn(cores), rivals) && rivals.has(this.#own);
  }

  /** Finds a rank a core, if need be by moving others. */
  #place(rank: Allowed, tried: Set<Allowed>): boolean {
    tried.add(rank);
    const canMove = (other: Allowed) => !tried.has(other) && this.#place(other, tried);
    const core =
      rank.find((each) => !this.#placed.has(each)) ?? rank.find((each) => canMove(this.#placed.get(each)!));
    if (core !== undefined) this.#placed.set(core, rank);
    return core !== undefined;
  }
}
