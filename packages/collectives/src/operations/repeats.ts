import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions, NO_OPTIONS } from '../call/any-options.js';
import { isEmpty } from '../call/arrays.js';
import { isInSmallBuffer } from '../call/buffer-of.js';
import type { Kind } from '../call/kinds.js';
import type { Work } from '../work/work.js';
import { inPlace } from './in-place.js';
import { later } from './prepare.js';
import { forUser } from './start.js';

const MOST_CALLS = 4;
/** By then, the checks have cost more than preparing does. */
const REPEATS_BEFORE_PREPARING = 64;
/** Noting every call would slow those that never come again. A prime, so that each call of a loop gets its turn. */
const MISSES_PER_NOTE = 31;

interface Recent {
  readonly kind: Kind;
  readonly data: TypedArray;
  readonly length: number;
  readonly options: AnyOptions;
  repeats: number;
  run: (() => Work) | undefined;
}

function asksTheSame(kind: Kind, options: AnyOptions, earlier: AnyOptions): boolean {
  if (options === NO_OPTIONS) return earlier === NO_OPTIONS;
  checkOptions(kind.name, options);
  return (
    options.op === earlier.op &&
    options.root === earlier.root &&
    options.dtype === earlier.dtype &&
    options.algorithm === earlier.algorithm &&
    options.timeout === earlier.timeout &&
    options.signal === earlier.signal
  );
}

/**
 * A user's calls on one array. Checking and reading the arguments is a quarter of a small one, so those that a loop
 * keeps making are prepared. That holds on to their arrays, so it is done only where the whole buffer is small.
 */
export class Repeats {
  readonly #recent: Recent[] = [];
  #oldest = 0;
  #misses = 0;

  constructor(private readonly group: GroupState) {}

  start<T extends TypedArray>(kind: Kind, data: T, options: AnyOptions): Work<T> {
    const recent = this.#find(kind, data, options);
    if (recent?.run !== undefined) return recent.run() as Work<T>;
    if (recent !== undefined && ++recent.repeats >= REPEATS_BEFORE_PREPARING)
      recent.run = inPlace(later, this.group, kind, data, options).run;
    const work = inPlace(forUser, this.group, kind, data, options);
    if (recent === undefined && ++this.#misses === MISSES_PER_NOTE) this.#note(kind, data, options);
    return work;
  }

  #find(kind: Kind, data: TypedArray, options: AnyOptions): Recent | undefined {
    const list = this.#recent;
    for (let index = 0; index < list.length; index++) {
      const recent = list[index];
      const isAlike = recent.data === data && recent.kind === kind && recent.length === data.length;
      if (isAlike && !isEmpty(data) && asksTheSame(kind, options, recent.options)) return recent;
    }
    return undefined;
  }

  #note(kind: Kind, data: TypedArray, given: AnyOptions): void {
    this.#misses = 0;
    const { op, root, dtype, algorithm, timeout, signal } = given;
    // An op that is an object may have another factor the next time.
    if (typeof op === 'object' || isEmpty(data) || !isInSmallBuffer(data)) return;
    const options = given === NO_OPTIONS ? given : { op, root, dtype, algorithm, timeout, signal };
    this.#recent[this.#oldest] = { kind, data, length: data.length, options, repeats: 0, run: undefined };
    this.#oldest = (this.#oldest + 1) % MOST_CALLS;
  }
}
