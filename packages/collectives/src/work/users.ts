/** Counts the users of something shared, starting with its maker, and closes it when the last has left. */
export class Users {
  #count = 1;

  constructor(private readonly close: () => Promise<void>) {}

  enter(): void {
    this.#count++;
  }

  async leave(): Promise<void> {
    if (--this.#count === 0) await this.close();
  }
}
