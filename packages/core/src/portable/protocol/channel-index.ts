import { type Place, Queue } from '../queue.js';
import { Directory } from './directory.js';
import type { Envelope } from './frame.js';

class ChannelItems<T> {
  size = 0;
  readonly bySequence = new Directory<number, Queue<T>>(() => new Queue());

  get idle(): boolean {
    return this.size === 0;
  }

  toArray(): T[] {
    return this.bySequence.values().flatMap((queue) => queue.toArray());
  }
}

/** Transfers or arrivals by channel and collective, so that one's are found without a look at the others'. */
export class ChannelIndex<T extends { readonly envelope: Envelope; indexed: Place | undefined }> {
  size = 0;
  readonly #channels = new Directory<number, ChannelItems<T>>(() => new ChannelItems());

  add(item: T): void {
    const items = this.#channels.obtain(item.envelope.channel);
    item.indexed = items.bySequence.obtain(item.envelope.sequence).add(item);
    items.size++;
    this.size++;
  }

  /** Says whether it was there. */
  delete(item: T): boolean {
    if (!item.indexed) return false;
    item.indexed.leave();
    item.indexed = undefined;
    this.#channels.get(item.envelope.channel)!.size--;
    this.size--;
    return true;
  }

  ofCollective(channel: number, sequence: number): T[] {
    return this.#channels.get(channel)?.bySequence.get(sequence)?.toArray() ?? [];
  }

  /** Those of a channel's sends and receives, and of its collectives after the first `spared`. */
  ofChannel(channel: number, spared = 0): T[] {
    const queues = this.#channels.get(channel)?.bySequence.values() ?? [];
    return queues.flatMap((queue) => {
      const sequence = queue.first?.envelope.sequence ?? 0;
      return sequence === 0 || sequence > spared ? queue.toArray() : [];
    });
  }

  all(): T[] {
    return this.#channels.values().flatMap((items) => items.toArray());
  }
}
