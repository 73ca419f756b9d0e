import { COMBINERS, type Combiner, ELEMENT_TYPES } from '@allranks/core';
import { wrongType } from './arguments.js';
import { isComplex, isInteger } from './arrays.js';

/** What {@link premulSum} gives. */
export interface PremulSum {
  /** Tells it from other objects. */
  readonly kind: 'premulSum';
  /** What this rank's contribution is multiplied by. */
  readonly factor: number;
}

/**
 * How a reduction combines elements. Integers wrap, and their `avg` rounds toward zero. `min` and `max` give
 * NaN if any rank has one. The bitwise ops need integers; complex numbers have no `min` or `max`.
 */
export type ReduceOp = 'sum' | 'product' | 'min' | 'max' | 'avg' | 'band' | 'bor' | 'bxor' | PremulSum;

/**
 * A sum in which each rank's contribution is first multiplied by that rank's own factor. For integer arrays
 * the factor must be an integer.
 *
 * @example
 * ```ts
 * const gradient = new Float32Array(1024);
 * await world.allReduce(gradient, { op: premulSum(1 / world.size) });
 * ```
 */
export function premulSum(factor: number): PremulSum {
  if (typeof factor !== 'number') throw wrongType('premulSum', 'factor', 'a number', factor);
  return Object.freeze({ kind: 'premulSum', factor });
}

/** An op's position here is its number in a signature. */
export const OPS = [...COMBINERS, 'avg', 'premulSum'] as const;
const AVG = OPS.indexOf('avg');
const PREMUL_SUM = OPS.indexOf('premulSum');
const NUMBERS = new Map<unknown, number>(OPS.slice(0, PREMUL_SUM).map((name, op) => [name, op]));
const MIN = OPS.indexOf('min');
const BAND = OPS.indexOf('band');

/** Checks an op against an element type, and gives its number. */
export function opOf(where: string, op: ReduceOp | undefined, type: number): number {
  if (op === undefined || op === 'sum') return 0;
  if (typeof op === 'object' && op?.kind === 'premulSum' && typeof op.factor === 'number') {
    if (!isInteger(type) || Number.isSafeInteger(op.factor)) return PREMUL_SUM;
    throw wrongType(where, `the factor of premulSum on ${ELEMENT_TYPES[type]}`, 'an integer', op.factor);
  }
  const number = NUMBERS.get(op);
  if (number === undefined) {
    throw wrongType(where, 'op', `one of ${[...NUMBERS.keys()].join(', ')} or premulSum(factor)`, op);
  }
  if (number < MIN || number === AVG || (number < BAND ? !isComplex(type) : isInteger(type))) return number;
  throw new TypeError(`${where}: the op '${op}' has no meaning on ${ELEMENT_TYPES[type]}`);
}

/** What an op combines elements with, apart from any scaling. */
export function combinerOf(op: (typeof OPS)[number]): Combiner {
  return op === 'avg' || op === 'premulSum' ? 'sum' : op;
}

/** What an op multiplies this rank's contribution by. */
export function factorOf(op: ReduceOp | undefined): number {
  return typeof op === 'object' && op !== null ? op.factor : 1;
}
