import type { Block, ElementType, TypedArray } from '@allranks/core';
import { checkInteger, wrongType } from '../call/arguments.js';
import { countAs, isList } from '../call/arrays.js';
import type { Blocks } from '../call/options.js';

/** {@link Blocks} after checking. */
export interface Side {
  readonly arrays: readonly TypedArray[];
  /** The elements of each rank's block. */
  readonly counts: readonly number[];
  readonly flat: boolean;
}

/** What the sides of one call have in common. */
export interface SideRules {
  readonly where: string;
  readonly size: number;
  readonly type: number;
  readonly dtype: ElementType | undefined;
}

export const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
export const allEqual = (counts: readonly number[]): boolean => counts.every((count) => count === counts[0]);

function checkLength({ where, size }: SideRules, name: string, list: readonly unknown[]): void {
  if (list.length !== size) {
    throw new RangeError(
      `${where}: ${name} must have one entry for each of the ${size} ranks, but has ${list.length}`,
    );
  }
}

export function readSide(rules: SideRules, name: string, blocks: Blocks, splits?: readonly number[]): Side {
  const { where, size, type, dtype } = rules;
  if (isList(blocks)) {
    if (splits !== undefined) throw new TypeError(`${where}: ${name}Splits needs a flat ${name}, not a list`);
    checkLength(rules, name, blocks);
    const arrays = Array.from(blocks);
    return { arrays, counts: arrays.map((array) => countAs(where, name, array, type, dtype)), flat: false };
  }
  const total = countAs(where, name, blocks, type, dtype);
  if (splits === undefined) {
    if (total % size === 0) return { arrays: [blocks], counts: Array(size).fill(total / size), flat: true };
    throw new RangeError(`${where}: the ${total} elements of ${name} do not divide among ${size} ranks`);
  }
  if (!Array.isArray(splits)) throw wrongType(where, `${name}Splits`, 'a list of numbers', splits);
  checkLength(rules, `${name}Splits`, splits);
  const counts = Array.from(splits, (count) => checkInteger(where, `each of ${name}Splits`, count, 0, total));
  if (sum(counts) === total) return { arrays: [blocks], counts, flat: true };
  throw new RangeError(`${where}: ${name}Splits add up to ${sum(counts)}, but ${name} has ${total} elements`);
}

/** @param first - The position of the side's first array among those of the call. */
export function blocksOf({ counts, flat }: Omit<Side, 'arrays'>, first: number): Block[] {
  let end = 0;
  return counts.map((count, rank) => {
    end += count;
    return flat ? { array: first, offset: end - count, count } : { array: first + rank, offset: 0, count };
  });
}

export function unevenError(where: string, counts: readonly number[]): RangeError {
  const lengths = [...new Set(counts)].slice(0, 4).join(', ');
  return new RangeError(
    `${where}: the option even, or the algorithm, needs blocks of one length, but some have ${lengths} elements`,
  );
}
