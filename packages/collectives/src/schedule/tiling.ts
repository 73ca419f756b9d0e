import type { Block } from '@allranks/core';
import { type Span, slice } from './span.js';

const CACHE_LINE = 64;

/** A piece shares a message with others only up to this part of a chunk: beyond it the copy costs more. */
const PACKED_FRACTION = 4;

/**
 * How a call's data is cut into passes, parts and messages. It depends on counts alone and never on where
 * the data lies, so ranks that pass different array layouts cut alike.
 */
export class Tiling {
  /** The elements of a cache line. */
  readonly line: number;
  /** The elements of each block that one pass covers. */
  readonly stride: number;
  readonly passes: number;

  /**
   * @param longest - The elements of the longest block.
   * @param window - The most elements of a block that one pass may cover.
   * @param chunk - The most elements in one message.
   * @param elastic - Whether the schedule may be shortened, as a last pass is. No pieces are then packed.
   * @param uneven - Whether ranks differ in `longest`, so that the stride cannot be fitted to it.
   */
  constructor(
    longest: number,
    window: number,
    readonly chunk: number,
    elementSize: number,
    private readonly elastic = false,
    uneven = false,
  ) {
    this.line = Math.max(1, Math.floor(CACHE_LINE / elementSize));
    this.stride = uneven ? Math.min(longest, window) : this.#evenStep(longest, window);
    this.passes = longest > this.stride ? Math.ceil(longest / this.stride) : 1;
  }

  /** What the first pass covers of a block. */
  span({ array, offset, count }: Block): Span {
    return { array, offset, count: Math.min(count, this.stride), extent: count };
  }

  /** Whether the span is also used with another length: in a later pass, or in a shorter run. */
  recurs(span: Span): boolean {
    return span.count > 0 && (this.elastic || (this.passes > 1 && span.extent > this.stride));
  }

  /** Parts `from` to `to` of a span that is cut into `parts` nearly equal ones. */
  part(span: Span, parts: number, from: number, to = from + 1): Span {
    const unit = span.count >= 4 * parts * this.line ? this.line : 1;
    const units = Math.ceil(span.count / unit);
    const edge = (index: number) => Math.min(span.count, Math.floor((units * index) / parts) * unit);
    return slice(span, edge(from), edge(to));
  }

  /**
   * Groups pieces, in order, so that small ones that end with the first pass are together, up to a chunk.
   * Any other piece is alone, and empty ones are left out.
   */
  bundles(pieces: readonly Span[]): Span[][] {
    const limit = this.passes > 1 ? Math.min(this.chunk, this.stride) : this.chunk;
    const bundles: Span[][] = [];
    let room = 0;
    for (const piece of pieces) {
      if (piece.count === 0) continue;
      const small = !this.recurs(piece) && piece.count <= this.chunk / PACKED_FRACTION;
      if (small && piece.count <= room) {
        bundles[bundles.length - 1].push(piece);
        room -= piece.count;
      } else {
        bundles.push([piece]);
        room = small ? limit - piece.count : 0;
      }
    }
    return bundles;
  }

  /** The pieces of each message that carries them: {@link bundles}, with long pieces cut into chunks. */
  messages(pieces: readonly Span[]): Span[][] {
    const messages: Span[][] = [];
    for (const bundle of this.bundles(pieces)) {
      const [first] = bundle;
      if (first.count <= this.chunk) {
        messages.push(bundle);
        continue;
      }
      const step = this.#evenStep(first.count, this.chunk);
      for (let from = 0; from < first.count; from += step) {
        messages.push([slice(first, from, Math.min(first.count, from + step))]);
      }
    }
    return messages;
  }

  /** A step of at most `limit` that covers `count` evenly, in whole cache lines where one fits. */
  #evenStep(count: number, limit: number): number {
    if (count <= limit) return count;
    const unit = limit >= this.line ? this.line : 1;
    const steps = Math.ceil(count / (Math.floor(limit / unit) * unit));
    return Math.ceil(count / steps / unit) * unit;
  }
}
