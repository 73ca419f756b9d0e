import type { PreparedCall } from '@allranks/core';
import { classOf } from './length-class.js';

/** The lengths of the blocks, where the count does not tell them. */
type Layout = readonly number[] | undefined;

/** What tells one call from another on this rank. */
export interface CallKey {
  readonly code: number;
  readonly root: number;
  readonly count: number;
  readonly layout?: Layout;
}

/** A call that is ready to run. It serves the counts from `shortest` to its own. */
export interface Prepared extends CallKey {
  readonly shortest: number;
  readonly name: string;
  describe(shortfall: number): string;
  /** Absent once the group is closed. */
  readonly plan: PreparedCall | undefined;
  /** Whether it was found since the cache last looked for something to drop. */
  used: boolean;
}

const MOST_PLANS = 512;
const MOST_WEIGHT = 100_000;

const weightOf = ({ plan }: Prepared) => plan?.weight ?? 0;

const mix = (hash: number, value: number) => Math.imul(hash ^ (hash >>> 15) ^ value, 0x9e3779b1);

function hashOf(code: number, root: number, count: number, layout: Layout): number {
  let hash = mix(mix(mix(0, code), root), count);
  if (layout) for (let index = 0; index < layout.length; index++) hash = mix(hash, layout[index]);
  return hash >>> 2; // a small integer on every build of V8
}

function sameLayout(a: Layout, b: Layout): boolean {
  if (a === undefined || b === undefined || a.length !== b.length) return a === b;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

function matches(
  entry: Prepared | undefined,
  code: number,
  root: number,
  count: number,
  layout: Layout,
): entry is Prepared {
  if (entry === undefined || entry.code !== code || entry.root !== root) return false;
  return count <= entry.count && count >= entry.shortest && sameLayout(entry.layout, layout);
}

/** Where a range is kept: apart from the plans for single lengths of its class. */
const rangeKey = (count: number) => ~classOf(count);

/** One group's plans, bounded in number and in weight. Finding one allocates nothing. */
export class PlanCache {
  readonly #entries = new Map<number, Prepared>();
  /** For each plan that is not released: the cache and the users' prepared calls that have it. */
  readonly #holders = new Map<Prepared, number>();
  #last: Prepared | undefined;
  #weight = 0;

  find(code: number, root: number, count: number, layout?: readonly number[]): Prepared | undefined {
    const last = this.#last;
    if (matches(last, code, root, count, layout)) return last;
    let entry =
      layout === undefined ? this.#entries.get(hashOf(code, root, rangeKey(count), layout)) : undefined;
    if (!matches(entry, code, root, count, layout))
      entry = this.#entries.get(hashOf(code, root, count, layout));
    if (!matches(entry, code, root, count, layout)) return undefined;
    entry.used = true;
    this.#last = entry;
    return entry;
  }

  add(entry: Prepared): void {
    const { code, root, count, shortest, layout } = entry;
    const hash = hashOf(code, root, shortest < count ? rangeKey(count) : count, layout);
    this.#drop(hash);
    // The oldest goes first, but one that is in use moves to the back once instead.
    for (const [key, old] of this.#entries) {
      if (this.#entries.size < MOST_PLANS && this.#weight + weightOf(entry) <= MOST_WEIGHT) break;
      if (old.used) {
        old.used = false;
        this.#entries.delete(key);
        this.#entries.set(key, old);
      } else this.#drop(key);
    }
    this.#entries.set(hash, entry);
    this.hold(entry);
    this.#weight += weightOf(entry);
    this.#last = entry;
  }

  hold(entry: Prepared): void {
    this.#holders.set(entry, (this.#holders.get(entry) ?? 0) + 1);
  }

  /** Releases a plan once nobody holds it. */
  letGo(entry: Prepared): void {
    const holders = this.#holders.get(entry) ?? 0;
    if (holders > 1) this.#holders.set(entry, holders - 1);
    else if (this.#holders.delete(entry)) entry.plan?.release?.();
  }

  /** Releases all plans, whoever holds them. */
  clear(): void {
    for (const { plan } of this.#holders.keys()) plan?.release?.();
    this.#holders.clear();
    this.#entries.clear();
    this.#last = undefined;
  }

  #drop(key: number): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#weight -= weightOf(entry);
    this.letGo(entry);
  }
}
