import { SCRATCH } from '@allranks/core';
import type { Span } from './span.js';

/** The length that a span of scratch memory must have, in every pass. */
export type Shape = Pick<Span, 'count' | 'extent'>;

/** Lays out the scratch memory of one pass. */
export class Scratch {
  /** The elements handed out so far. */
  size = 0;

  /** @param line - The elements of a cache line. */
  constructor(private readonly line: number) {}

  /** New memory. Short spans lie back to back, so that several can travel as one message with no copy. */
  take({ count, extent }: Shape): Span {
    const offset = count >= 16 * this.line ? Math.ceil(this.size / this.line) * this.line : this.size;
    this.size = offset + count;
    return { array: SCRATCH, offset, count, extent };
  }

  /** A source of memory that hands out the same few spans in turn. Each is dead `slots` calls later. */
  pool(slots: number): (shape: Shape) => Span {
    const spans: Span[] = [];
    let turn = 0;
    return ({ count, extent }) => {
      const slot = turn++ % slots;
      const held = spans[slot]?.count;
      // Doubling bounds what the outgrown spans waste.
      if (held === undefined || held < count) {
        spans[slot] = this.take({ count: Math.max(count, 2 * (held ?? 0)), extent });
      }
      return { array: SCRATCH, offset: spans[slot].offset, count, extent };
    };
  }
}
