/** Some ranks of a group in a circle, as one of them sees it. */
export class Team {
  /**
   * @param index - This rank's position.
   * @param rankAt - The rank at a position from 0 to `size - 1`.
   */
  constructor(
    readonly size: number,
    readonly index: number,
    private readonly rankAt: (index: number) => number = (index) => index,
  ) {}

  /** The team of `members`, of which `rank` is one. */
  static of(members: readonly number[], rank: number): Team {
    return new Team(members.length, members.indexOf(rank), (index) => members[index]);
  }

  /** The position that lies `distance` places on from this rank's, around the circle. */
  ahead(distance: number): number {
    return this.#wrap(this.index + distance);
  }

  /** The rank at a position. */
  at(index: number): number {
    return this.rankAt(this.#wrap(index));
  }

  /** The rank that lies `distance` places on. */
  peer(distance: number): number {
    return this.at(this.index + distance);
  }

  /** The other ranks, starting with the next. */
  others(): number[] {
    return Array.from({ length: this.size - 1 }, (_, step) => this.peer(step + 1));
  }

  /** The same circle, with position `first` as position 0. */
  from(first: number): Team {
    return new Team(this.size, this.ahead(-first), (index) => this.at(index + first));
  }

  /** The powers of two below the size, ascending. */
  distances(): number[] {
    const distances: number[] = [];
    for (let distance = 1; distance < this.size; distance *= 2) distances.push(distance);
    return distances;
  }

  #wrap(index: number): number {
    return ((index % this.size) + this.size) % this.size;
  }
}
