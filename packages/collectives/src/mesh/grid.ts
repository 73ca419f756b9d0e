import { checkRanks, show, wrongType } from '../call/arguments.js';

/** Ranks in lists within lists, one level for each dimension. */
export type NestedRanks = readonly number[] | readonly NestedRanks[];

export const product = (shape: readonly number[]): number => shape.reduce((total, each) => total * each, 1);

/** Ranks laid out in a box, with the last dimension changing fastest. */
export class Grid {
  constructor(
    readonly shape: readonly number[],
    readonly ranks: readonly number[],
  ) {}

  /** @param size - What the ranks must be below. */
  static from(where: string, nested: NestedRanks, size: number): Grid {
    if (!Array.isArray(nested)) throw wrongType(where, 'ranks', 'a list, or lists within a list', nested);
    const shape: number[] = [];
    let level: unknown[] = [nested];
    while (Array.isArray(level[0])) {
      const { length } = level[0];
      if (shape.length === 32 || !level.every((row) => Array.isArray(row) && row.length === length)) {
        throw new RangeError(`${where}: the lists of ranks must form a box, but got ${show(nested)}`);
      }
      shape.push(length);
      level = level.flatMap((row) => Array.from(row as unknown[]));
    }
    return new Grid(shape, checkRanks(where, 'ranks', level, size));
  }

  coordinateOf(rank: number): number[] | null {
    const position = this.ranks.indexOf(rank);
    return position < 0 ? null : this.#coordinateAt(position);
  }

  /** The part that passes through a coordinate and extends along some dimensions, in their given order. */
  through(coordinate: readonly number[], dims: readonly number[]): Grid {
    const fixed = (index: number, dim: number) => (dims.includes(dim) ? 0 : index * this.#stride(dim));
    let positions = [coordinate.reduce((position, index, dim) => position + fixed(index, dim), 0)];
    for (const dim of dims) {
      const line = (start: number) =>
        Array.from({ length: this.shape[dim] }, (_, step) => start + step * this.#stride(dim));
      positions = positions.flatMap(line);
    }
    return new Grid(
      dims.map((dim) => this.shape[dim]),
      positions.map((position) => this.ranks[position]),
    );
  }

  /** The ranks of every line along a dimension, in the order of the other coordinates. */
  lines(dim: number): (readonly number[])[] {
    const starts = this.ranks
      .map((_, position) => this.#coordinateAt(position))
      .filter((at) => at[dim] === 0);
    return starts.map((start) => this.through(start, [dim]).ranks);
  }

  #coordinateAt(position: number): number[] {
    return this.shape.map((length, dim) => Math.floor(position / this.#stride(dim)) % length);
  }

  #stride(dim: number): number {
    return product(this.shape.slice(dim + 1));
  }
}
