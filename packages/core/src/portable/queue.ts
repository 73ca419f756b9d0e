/** Where an item stands. */
export interface Place {
  /** Takes the item out, unless it is out. */
  leave(): void;
}

class Link<T> implements Place {
  previous: Link<T> | undefined;
  next: Link<T> | undefined;

  constructor(
    readonly item: T,
    private ends: Ends<T> | undefined,
  ) {}

  leave(): void {
    const { ends, previous, next } = this;
    if (!ends) return;
    if (previous) previous.next = next;
    else ends.first = next;
    if (next) next.previous = previous;
    else ends.last = previous;
    this.ends = this.previous = this.next = undefined;
  }
}

interface Ends<T> {
  first: Link<T> | undefined;
  last: Link<T> | undefined;
}

/**
 * Items in the order of their arrival, any of which can leave in constant time. A `Set` will not do: after many
 * of its first items have left, it takes as many steps to find the next.
 */
export class Queue<T> {
  readonly #ends: Ends<T> = { first: undefined, last: undefined };

  get idle(): boolean {
    return this.#ends.first === undefined;
  }

  get first(): T | undefined {
    return this.#ends.first?.item;
  }

  add(item: T): Place {
    const ends = this.#ends;
    const link = new Link(item, ends);
    link.previous = ends.last;
    if (ends.last) ends.last.next = link;
    else ends.first = link;
    ends.last = link;
    return link;
  }

  shift(): T | undefined {
    const { first } = this.#ends;
    first?.leave();
    return first?.item;
  }

  find(fits: (item: T) => boolean): T | undefined {
    let link = this.#ends.first;
    while (link && !fits(link.item)) link = link.next;
    return link?.item;
  }

  toArray(): T[] {
    const items: T[] = [];
    for (let link = this.#ends.first; link; link = link.next) items.push(link.item);
    return items;
  }
}
