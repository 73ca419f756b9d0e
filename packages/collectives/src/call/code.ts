import { hasEvenBlocks } from '../algorithms/algorithm.js';
import { CATALOGUE } from '../algorithms/catalogue.js';
import type { AnyOptions } from '../options.js';
import { ALGORITHMS } from '../selection/index.js';
import { checkInteger, show } from './arguments.js';
import { KINDS, type Kind } from './kinds.js';
import { opOf } from './reduce-op.js';

/*
 * A call's code holds, in one small integer, all that decides its plan besides the root and the counts:
 * bits 0-4 the kind, 5-8 the element type, 9-12 the op, 13-17 the forced algorithm plus one, then the flags.
 */

/** No rank sees all the counts, and they were not promised to be equal. */
export const UNEVEN = 1 << 18;
/** The single array lies where this rank's block of the other side does, or an allToAll's sides are one. */
export const IN_PLACE = 1 << 19;
/** The outputs are a list of arrays. */
export const OUTPUT_LIST = 1 << 20;
/** The inputs are a list of arrays. */
export const INPUT_LIST = 1 << 21;

function forced({ name, collective }: Kind, algorithm: string): number {
  const names = ALGORITHMS[collective];
  const index = names.indexOf(algorithm);
  if (index >= 0) return index + 1;
  throw new RangeError(`${name} has no algorithm ${show(algorithm)}. It has ${names.join(', ')}`);
}

/** Checks the op and the algorithm, and gives a code with no flags. */
export function codeOf(kind: Kind, type: number, options: AnyOptions): number {
  const op = kind.reduces ? opOf(kind.name, options.op, type) : 0;
  const algorithm = options.algorithm === undefined ? 0 : forced(kind, options.algorithm);
  return kind.id | (type << 5) | (op << 9) | (algorithm << 13);
}

/**
 * {@link UNEVEN} or 0, for gather, scatter and allToAll. A rank whose own blocks are equal cannot know that
 * the others' are, so this depends on the options alone, which all ranks share.
 */
export function evenness(kind: Kind, code: number, options: AnyOptions): number {
  if (options.even) return 0;
  const algorithm = (code >> 13) & 31;
  return algorithm > 0 && CATALOGUE[kind.collective][algorithm - 1].applies === hasEvenBlocks ? 0 : UNEVEN;
}

export function rootOf(kind: Kind, options: AnyOptions, size: number): number {
  if (!kind.rooted || options.root === undefined) return 0;
  return checkInteger(kind.name, 'root', options.root, 0, size - 1);
}

export function decode(code: number) {
  const kind = KINDS[code & 31];
  const algorithm: string | undefined = ALGORITHMS[kind.collective][((code >> 13) & 31) - 1];
  return { kind, type: (code >> 5) & 15, op: (code >> 9) & 15, algorithm, uneven: (code & UNEVEN) !== 0 };
}
