import { DistError, type Failure } from '@allranks/core';

/** How transports and executors name ranks in their texts. */
const NAMED = /\b([Rr]anks? )(\d+(?:(?:, | or )\d+)*)/g;

/**
 * A context numbers its ranks from 0 with no gaps, while global ranks are never used again. So a context costs the
 * same however many ranks have come and gone, and this translates at its edge.
 */
export class Numbering {
  readonly #places: ReadonlyMap<number, number>;

  /** @param ranks - The global ranks, ascending. */
  constructor(readonly ranks: readonly number[]) {
    this.#places = new Map(ranks.map((rank, place) => [rank, place]));
  }

  /** Whether the context's numbers are the global ones. */
  get isPlain(): boolean {
    return this.ranks.at(-1) === this.ranks.length - 1;
  }

  inContext(rank: number): number {
    return this.#places.get(rank)!;
  }

  global(place: number): number {
    return this.ranks[place] ?? place;
  }

  failure(failure: Failure): Failure {
    // A reason for giving up comes from above, where ranks are global.
    const isQuoted = failure.kind === 'aborted' || failure.kind === 'cancelled';
    return {
      ...failure,
      reporter: this.global(failure.reporter),
      ranks: failure.ranks.map((report) => ({ ...report, rank: this.global(report.rank) })),
      detail: isQuoted ? failure.detail : this.#text(failure.detail),
    };
  }

  /** An error that the context has worded, with global ranks. */
  error(error: unknown): unknown {
    if (this.isPlain || !(error instanceof DistError)) return error;
    const ranks = error.ranks.map((place) => this.global(place));
    return new (error.constructor as typeof DistError)(this.#text(error.message), {
      code: error.code,
      ranks,
    });
  }

  #text(text: string): string {
    const translate = (list: string) => list.replace(/\d+/g, (place) => `${this.global(Number(place))}`);
    return text.replace(NAMED, (_, word, list) => word + translate(list));
  }
}
