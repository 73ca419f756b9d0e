/**
 * Items in the order of their arrival, any of which can leave, and none come back. After many of its first
 * items have left, a plain `Set` takes as many steps to find the next. An iterator that is kept does not.
 */
export class Queue<T> extends Set<T> {
  #cursor: Iterator<T> | undefined;
  #first: T | undefined;

  get first(): T | undefined {
    if (this.has(this.#first!)) return this.#first;
    this.#cursor ??= this.values();
    this.#first = this.size > 0 ? this.#cursor.next().value : undefined;
    return this.#first;
  }

  override delete(item: T): boolean {
    // An iterator that stands still keeps alive every table that the set has replaced.
    if (item !== this.#first && this.has(item)) this.#cursor = undefined;
    return super.delete(item);
  }

  find(fits: (item: T) => boolean): T | undefined {
    const { first } = this;
    if (first === undefined || fits(first)) return first;
    for (const item of this) if (fits(item)) return item;
    return undefined;
  }
}
