/** A queue. `Array.shift` takes time in proportion to the length once that is some thousands. */
export class Fifo<T> {
  #items: (T | undefined)[] = [];
  #head = 0;

  get length(): number {
    return this.#items.length - this.#head;
  }

  get first(): T | undefined {
    return this.#items[this.#head];
  }

  at(position: number): T {
    return this.#items[this.#head + position]!;
  }

  push(item: T): void {
    this.#items.push(item);
  }

  shift(): T | undefined {
    const item = this.first;
    if (item === undefined) return item;
    this.#items[this.#head++] = undefined;
    if (this.#head >= 32 && 2 * this.#head >= this.#items.length) {
      this.#items = this.#items.slice(this.#head);
      this.#head = 0;
    }
    return item;
  }

  find(fits: (item: T) => boolean): T | undefined {
    for (let at = this.#head; at < this.#items.length; at++)
      if (fits(this.#items[at]!)) return this.#items[at];
    return undefined;
  }

  /** Says whether it was there. It is quick near either end. */
  remove(item: T): boolean {
    if (this.first === item) return this.shift() !== undefined;
    const at = this.#items.lastIndexOf(item);
    if (at >= 0) this.#items.splice(at, 1);
    return at >= 0;
  }

  toArray(): T[] {
    return this.#items.slice(this.#head) as T[];
  }

  /** Empties it, and gives what it held. */
  drain(): T[] {
    return this.#items.splice(this.#head) as T[];
  }
}
