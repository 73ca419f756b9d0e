import { availableParallelism } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { parseSize } from '../bench/cell.js';

/** A parser of whole numbers within limits. */
export function integer(least: number, most = 1_000_000): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Parses a number of seconds that a timer can count. */
export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 2_000_000) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds above 0 and at most 2000000.');
}

/** Parses a number of processes, where `auto` and `cpu` mean one for each core. */
export function processCount(text: string): number {
  if (text === 'auto' || text === 'cpu') return availableParallelism();
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 1 to 99999, or 'auto'.");
}

/** Parses a list of sizes in bytes. */
export function sizes(text: string): number[] {
  const list = text.split(',').map(parseSize);
  if (list.every(Number.isSafeInteger)) return list;
  throw new InvalidArgumentError('It must be a list of sizes, such as 8,4k,16MiB.');
}

/** A parser of lists of known names, in any letter case. */
export function listOf<Name extends string>(known: readonly Name[]): (text: string) => Name[] {
  return (text) =>
    text.split(',').map((item) => {
      const name = known.find((each) => each.toLowerCase() === item.trim().toLowerCase());
      if (name) return name;
      throw new InvalidArgumentError(`'${item}' is not one of ${known.join(', ')}.`);
    });
}
