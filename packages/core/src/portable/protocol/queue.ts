interface Node<T> {
  readonly item: T;
  previous: Node<T> | undefined;
  next: Node<T> | undefined;
}

/**
 * Items in the order of their arrival, any of which can leave. A `Set` does the same, but after many of its
 * first items have left, it takes as many steps to find the next.
 */
export class Queue<T> {
  readonly #nodes = new Map<T, Node<T>>();
  #head: Node<T> | undefined;
  #tail: Node<T> | undefined;

  get first(): T | undefined {
    return this.#head?.item;
  }

  add(item: T): this {
    const node = { item, previous: this.#tail, next: undefined };
    if (this.#tail) this.#tail.next = node;
    else this.#head = node;
    this.#tail = node;
    this.#nodes.set(item, node);
    return this;
  }

  delete(item: T): boolean {
    const node = this.#nodes.get(item);
    if (!node) return false;
    if (node.previous) node.previous.next = node.next;
    else this.#head = node.next;
    if (node.next) node.next.previous = node.previous;
    else this.#tail = node.previous;
    return this.#nodes.delete(item);
  }

  find(fits: (item: T) => boolean): T | undefined {
    let node = this.#head;
    while (node && !fits(node.item)) node = node.next;
    return node?.item;
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#nodes.keys();
  }
}
