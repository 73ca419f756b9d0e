import type { Builder, Request, Span, Team } from '../schedule/index.js';

/** A request as an algorithm sees it: its blocks are cut down to what the first pass covers. */
export interface Task extends Request {
  readonly inputs: readonly Span[];
  readonly outputs: readonly Span[];
  /** The whole group, in rank order. */
  readonly team: Team;
}

/**
 * One way to run a collective. In the headers of the algorithms, p is the number of ranks, n the length of
 * an array and b that of a block; α is the cost of a message, β of sending an element, γ of combining one.
 *
 * Every algorithm keeps two rules. Its messages depend only on what all ranks know. And no rank finishes
 * before a chain of dependent steps has reached it from every other, which proves that all made the same call.
 */
export interface Algorithm {
  readonly name: string;
  /** Whether it can run the request, judged by what all ranks know. By default it can. */
  applies?(request: Request): boolean;
  /** How many chunks of each block one pass covers: by default 1. */
  width?(request: Request): number;
  /** Whether it packs several blocks into a message. Its schedule then serves one length, and not a class of them. */
  readonly packs?: boolean;
  /**
   * Whether it takes uneven blocks in passes of exactly one chunk, of at least two elements, and sees to it that a
   * wrong length shows. By default such a block is one message.
   */
  readonly cutsUneven?: boolean;
  /** Writes one pass. */
  write(builder: Builder, task: Task): void;
}

/** The width for an algorithm that keeps a block for each rank in scratch memory: 8 chunks in all. */
export function widthForAllBlocks({ size }: Request): number {
  return Math.min(1, 8 / size);
}

/** For algorithms that pass on other ranks' blocks, and so must know their lengths. */
export function hasEvenBlocks({ uneven }: Request): boolean {
  return !uneven;
}
