import type { Combiner, ElementType } from './elements.js';

/** The {@link Place.array} that stands for the executor's scratch memory. */
export const SCRATCH = -1;

/** Where a range of elements starts. */
export interface Place {
  /** An index into the arrays given to {@link Channel.run}, or {@link SCRATCH}. */
  readonly array: number;
  /** In elements. In the caller's arrays it moves on by {@link Schedule.stride} in each pass. */
  readonly offset: number;
}

/**
 * What a step does.
 *
 * | Kind | Effect |
 * |---|---|
 * | `send` | sends `source` to `peer` |
 * | `recv` | `target` = the message from `peer` |
 * | `recvReduce` | `target` = `source` combined with the message from `peer` |
 * | `copy` | `target` = `source` |
 * | `reduce` | `target` = `source` combined with `operand` |
 * | `multiply` | `target` = `source` times the factor given to {@link Channel.run} |
 * | `divide` | `target` = `source` / {@link Schedule.divisor}; integers round toward zero |
 *
 * The ranges of one step are either the same or disjoint.
 */
export type StepKind = 'send' | 'recv' | 'recvReduce' | 'copy' | 'reduce' | 'multiply' | 'divide';

/**
 * One step of a {@link Schedule}. Within a pass, the n-th `send` to a peer, in list order, meets that
 * peer's n-th receiving step from this rank. They may run in any order that `after` allows.
 */
export interface Step {
  /** What the step does. */
  readonly kind: StepKind;
  /** The other end, as a rank of the group and never this rank. Only on steps that send or receive. */
  readonly peer?: number;
  /** What the step reads. A step of no elements needs no place. */
  readonly source?: Place;
  /** The second range that `reduce` reads. */
  readonly operand?: Place;
  /** What the step writes. */
  readonly target?: Place;
  /** The most elements that the step handles in one pass. */
  readonly count: number;
  /**
   * The whole range that the step works through: pass `k` handles
   * `clamp(extent - k * stride, 0, count)` elements. Defaults to `count`.
   * In the first pass a step of no elements still sends or receives an empty message. In later passes it
   * does nothing but pass on its dependencies.
   */
  readonly extent?: number;
  /** The earlier steps, by index, that must have finished in the same pass. */
  readonly after: readonly number[];
  /**
   * On a receiving step: the executor takes the message into memory of its own while `after` is still
   * open. That is what lets two ranks exchange one range in place. Keep such steps small.
   */
  readonly buffered?: boolean;
}

/**
 * One rank's part in a collective, as data. The executor runs the list of steps `passes` times, each time
 * one `stride` further along the arrays, so neither the list nor the scratch memory grows with the data.
 * Passes must be independent: the executor starts them in order, but may have several under way, each with
 * scratch memory of its own.
 */
export interface Schedule {
  /** The steps of one pass. */
  readonly steps: readonly Step[];
  /** How often the steps run: at least once. */
  readonly passes: number;
  /** In elements. */
  readonly stride: number;
  /** The elements of scratch memory that one pass needs. */
  readonly scratch: number;
  /** What `divide` steps divide by. */
  readonly divisor?: number;
  /**
   * Only for an executor that {@link Executor.shortens}: the arrays are made of blocks of this length, and no step
   * leaves its block. A run may then have a shortfall, by which every block and every step's extent is shorter.
   */
  readonly block?: number;
}

/**
 * Four unsigned 32-bit words that describe a call. They travel with each of its messages, and ranks whose
 * words differ for the same operation have made different calls. Executors only compare them.
 */
export type Signature = readonly [number, number, number, number];

/** What an executor needs to know about a call besides its schedule. */
export interface Call {
  /** The type that offsets and counts refer to. */
  readonly elementType: ElementType;
  /** What the reducing steps apply. */
  readonly combiner?: Combiner;
  /** What all ranks must agree on. */
  readonly signature: Signature;
  /** A run's shortfall, times this, is taken off the signature's second word. The default is 0. */
  readonly countedBlocks?: number;
}
