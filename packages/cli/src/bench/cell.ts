import type { ElementType } from '@allranks/core';

/** What can be measured. `varying` is an allReduce whose length changes with every call. */
export const COLLECTIVES = [
  'allReduce',
  'reduce',
  'broadcast',
  'allGather',
  'gather',
  'scatter',
  'reduceScatter',
  'allToAll',
  'scan',
  'barrier',
  'pingPong',
  'varying',
] as const;

export type Collective = (typeof COLLECTIVES)[number];

/** One thing to measure. */
export interface Cell {
  readonly collective: Collective;
  /** The size of the largest array of the call. */
  readonly bytes: number;
  readonly dtype: ElementType;
  readonly algorithm?: string;
}

const UNITS = ['B', 'KiB', 'MiB', 'GiB'];

/** Reads a size such as `8`, `4k` or `16MiB`, where k is 1,024. Gives NaN for anything else. */
export function parseSize(text: string): number {
  const match = /^(\d+)\s*(?:([kmg])(?:i?b)?|b)?$/i.exec(text.trim());
  return match ? Number(match[1]) * 1024 ** ' kmg'.indexOf(match[2]?.toLowerCase() ?? ' ') : Number.NaN;
}

/** Writes a size in the largest unit that divides it. */
export function formatSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, power) => power === 0 || (bytes > 0 && bytes % 1024 ** power === 0));
  return `${bytes / 1024 ** power} ${UNITS[power]}`;
}

/** Writes a figure with three significant digits, or as a whole number if it has more. */
export function formatFigure(value: number): string {
  return value >= 99.95 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

/** The value below which a share of the values lie, interpolated between neighbours. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}
