import type { Schedule } from '@allranks/core';
import { Scratch, type Shape } from './scratch.js';
import { adjoins, type Span, samePlace, slice, totalCount } from './span.js';
import { StepList } from './step-list.js';
import type { Tiling } from './tiling.js';

/** The chunks that one pass may ask the executor to buffer. Beyond that, messages land in scratch memory. */
const BUFFERED_CHUNKS = 4;

/** The packed messages that may be under way in each direction. */
const STAGING_SLOTS = 4;

/** What is done to contributions and results besides combining them. */
export interface Scaling {
  readonly premultiply: boolean;
  /** 1 where there is nothing to divide. */
  readonly divisor: number;
}

/**
 * Writes one rank's schedule. Algorithms call it as if each call ran at once; the steps then run in any
 * order that gives the same result.
 *
 * A transfer is a list of pieces. Both ends must list the same counts, wherever their pieces lie. It
 * travels in messages of at most a chunk, and as one empty message if it has no elements.
 */
export class Builder {
  readonly scratch: Scratch;
  readonly #list: StepList;
  // One pool for both directions would make a receive wait for a send, on both ends at once.
  readonly #outgoing: (shape: Shape) => Span;
  readonly #incoming: (shape: Shape) => Span;
  #buffered = 0;

  constructor(
    readonly tiling: Tiling,
    private readonly scaling: Scaling,
  ) {
    this.scratch = new Scratch(tiling.line);
    this.#list = new StepList(tiling);
    this.#outgoing = this.scratch.pool(STAGING_SLOTS);
    this.#incoming = this.scratch.pool(STAGING_SLOTS);
  }

  /** Sends a transfer, whose last message also waits for the steps in `after`. */
  send(peer: number, pieces: readonly Span[], after: readonly number[] = []): void {
    const messages = this.tiling.messages(pieces);
    if (messages.length === 0) this.#list.add({ kind: 'send', peer, after });
    for (const [index, message] of messages.entries()) {
      const source = joined(message) ?? this.pack(message, this.#outgoing);
      this.#list.add({ kind: 'send', peer, source, after: index === messages.length - 1 ? after : [] });
    }
  }

  /** Receives a transfer, and returns the step that takes its last message. */
  recv(peer: number, pieces: readonly Span[]): number {
    let last: number | undefined;
    for (const message of this.tiling.messages(pieces)) {
      const direct = joined(message);
      const target = direct ?? this.#incoming(shapeOf(message));
      last = this.#list.add({ kind: 'recv', peer, target });
      if (!direct) this.unpack(target, message);
    }
    return last ?? this.#list.add({ kind: 'recv', peer });
  }

  /** Like {@link recv}, but `targets` become `sources` combined with the transfer. */
  recvReduce(peer: number, targets: readonly Span[], sources = targets): number {
    const sourceMessages = this.tiling.messages(sources);
    let last: number | undefined;
    for (const [index, message] of this.tiling.messages(targets).entries()) {
      const target = joined(message);
      const source = joined(sourceMessages[index]);
      last =
        target && source
          ? this.#list.add({ kind: 'recvReduce', peer, source, target })
          : this.#recvThenReduce(peer, message, sourceMessages[index]);
    }
    return last ?? this.#list.add({ kind: 'recv', peer });
  }

  /** Like {@link recvReduce} in place, for data that is still being sent: the peer does not wait for that. */
  recvReduceBuffered(peer: number, data: Span): number {
    let last: number | undefined;
    for (const [span] of this.tiling.messages([data])) {
      this.#buffered += span.count;
      last =
        this.#buffered <= BUFFERED_CHUNKS * this.tiling.chunk
          ? this.#list.add({ kind: 'recvReduce', peer, source: span, target: span, buffered: true })
          : this.#recvThenReduce(peer, [span], [span]);
    }
    return last ?? this.#list.add({ kind: 'recv', peer });
  }

  /** Does nothing if both are the same place. */
  copy(target: Span, source: Span): void {
    if (target.count === 0 || samePlace(target, source)) return;
    this.#list.add({ kind: 'copy', source, target });
  }

  reduce(target: Span, source: Span, operand: Span): void {
    if (target.count > 0) this.#list.add({ kind: 'reduce', source, operand, target });
  }

  /** A copy of `source` in the span from `place`, so that `source` can be overwritten. */
  setAside(source: Span, place: (shape: Shape) => Span = (shape) => this.scratch.take(shape)): Span {
    const aside = place(source);
    this.copy(aside, source);
    return aside;
  }

  /** What `source` contributes: itself, or if the call premultiplies, the product, in the span from `place`. */
  contribution(source: Span, place: (shape: Shape) => Span = (shape) => this.scratch.take(shape)): Span {
    if (!this.scaling.premultiply || source.count === 0) return source;
    const target = place(source);
    this.#list.add({ kind: 'multiply', source, target });
    return target;
  }

  /** Makes a complete reduction the result, which divides it if the call averages. */
  finish(target: Span, source = target): void {
    if (this.scaling.divisor === 1 || target.count === 0) this.copy(target, source);
    else this.#list.add({ kind: 'divide', source, target });
  }

  /** A short list of steps that stands for all of `steps`, where many others must wait for them. */
  join(steps: readonly number[]): readonly number[] {
    return steps.length <= 4 ? steps : [this.#list.add({ kind: 'copy', after: steps })];
  }

  /** Copies a bundle's pieces back to back into a span from `place`. */
  pack(bundle: readonly Span[], place: (shape: Shape) => Span): Span {
    const packed = place(shapeOf(bundle));
    forEachRun(packed, bundle, bundle, (part, run) => this.copy(part, run));
    return packed;
  }

  /** Undoes {@link pack}. */
  unpack(packed: Span, bundle: readonly Span[]): void {
    forEachRun(packed, bundle, bundle, (part, run) => this.copy(run, part));
  }

  build(): Schedule {
    const { steps } = this.#list;
    const { passes } = this.tiling;
    const { divisor } = this.scaling;
    // In a single pass a packed message can be longer than every block.
    const stride = steps.reduce((most, step) => Math.max(most, step.count), this.tiling.stride);
    return { steps, passes, stride, scratch: this.scratch.size, ...(divisor === 1 ? {} : { divisor }) };
  }

  #recvThenReduce(peer: number, targets: readonly Span[], sources: readonly Span[]): number {
    const staged = this.#incoming(shapeOf(targets));
    const step = this.#list.add({ kind: 'recv', peer, target: staged });
    forEachRun(staged, targets, sources, (part, target, source) => this.reduce(target, source, part));
    return step;
  }
}

function shapeOf(bundle: readonly Span[]): Shape {
  if (bundle.length === 1) return bundle[0];
  const count = totalCount(bundle);
  return { count, extent: count };
}

/** A bundle as one span, if its pieces lie back to back. */
function joined(bundle: readonly Span[]): Span | undefined {
  if (bundle.length === 1) return bundle[0];
  if (!bundle.every((piece, index) => index === 0 || adjoins(bundle[index - 1], piece))) return undefined;
  const count = totalCount(bundle);
  return { array: bundle[0].array, offset: bundle[0].offset, count, extent: count };
}

/** Visits the longest runs that lie back to back in both bundles, each with its part of `packed`. */
function forEachRun(
  packed: Span,
  left: readonly Span[],
  right: readonly Span[],
  visit: (part: Span, left: Span, right: Span) => void,
): void {
  let position = 0;
  for (let from = 0, to = 1; from < left.length; to++) {
    if (to < left.length && adjoins(left[to - 1], left[to]) && adjoins(right[to - 1], right[to])) continue;
    const run = joined(left.slice(from, to))!;
    visit(slice(packed, position, position + run.count), run, joined(right.slice(from, to))!);
    position += run.count;
    from = to;
  }
}
