import type { PreparedCall } from '@allranks/core';

/** The lengths of the blocks, where the count does not tell them. */
type Layout = readonly number[] | undefined;

/** What tells one call from another on this rank. */
export interface CallKey {
  readonly code: number;
  readonly root: number;
  readonly count: number;
  readonly layout?: Layout;
}

/** A call that is ready to run. */
export interface Prepared extends CallKey {
  readonly name: string;
  readonly description: string;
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

function matches(key: CallKey, code: number, root: number, count: number, layout: Layout): boolean {
  return key.code === code && key.count === count && key.root === root && sameLayout(key.layout, layout);
}

/** One group's plans, bounded in number and in weight. Finding one allocates nothing. */
export class PlanCache {
  readonly #entries = new Map<number, Prepared>();
  #last: Prepared | undefined;
  #weight = 0;

  find(code: number, root: number, count: number, layout?: readonly number[]): Prepared | undefined {
    const last = this.#last;
    if (last !== undefined && matches(last, code, root, count, layout)) return last;
    const entry = this.#entries.get(hashOf(code, root, count, layout));
    if (entry === undefined || !matches(entry, code, root, count, layout)) return undefined;
    entry.used = true;
    this.#last = entry;
    return entry;
  }

  add(entry: Prepared): void {
    const hash = hashOf(entry.code, entry.root, entry.count, entry.layout);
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
    this.#weight += weightOf(entry);
    this.#last = entry;
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.#drop(key);
    this.#last = undefined;
  }

  #drop(key: number): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#weight -= weightOf(entry);
    entry.plan?.release?.();
  }
}
