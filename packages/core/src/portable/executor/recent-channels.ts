import { type Place, Queue } from '../queue.js';

/** A value for each of a bounded number of channels: those that were added last. */
export class RecentChannels<V> {
  readonly #entries = new Map<number, { readonly value: V; readonly place: Place }>();
  readonly #ids = new Queue<number>();

  constructor(private readonly limit: number) {}

  has(id: number): boolean {
    return this.#entries.has(id);
  }

  get(id: number): V | undefined {
    return this.#entries.get(id)?.value;
  }

  /** Adds a channel that is not here, and gives the one that it displaces. */
  add(id: number, value: V): number | undefined {
    this.#entries.set(id, { value, place: this.#ids.add(id) });
    if (this.#entries.size <= this.limit) return undefined;
    const oldest = this.#ids.first!;
    this.take(oldest);
    return oldest;
  }

  take(id: number): V | undefined {
    const entry = this.#entries.get(id);
    entry?.place.leave();
    this.#entries.delete(id);
    return entry?.value;
  }
}
