import type { Builder, Span } from '../../schedule/index.js';
import type { Task } from '../algorithm.js';

/** What a rank has combined so far. It grows in the root's own array, and elsewhere in scratch memory. */
export class PartialResult {
  /** Where it is now. Until something is added, that can be the caller's array. */
  value: Span;
  #home: Span | undefined;

  constructor(
    private readonly builder: Builder,
    { inputs: [data], rank, root }: Task,
  ) {
    this.value = data;
    if (rank === root) this.#home = data;
    this.value = builder.contribution(data, () => this.#writable());
  }

  /** The pieces of a receive that adds to it. */
  grow(): { recv: Span[]; combineWith: Span[] } {
    const combineWith = [this.value];
    this.value = this.#writable();
    return { recv: [this.value], combineWith };
  }

  #writable(): Span {
    this.#home ??= this.builder.scratch.take(this.value);
    return this.#home;
  }
}
