// How torch's DistributedDataParallel groups tensors, with its default settings.
import type { TypedArray } from '@allranks/core';

const MiB = 2 ** 20;

/** The state is broadcast in packs that close at this size. */
export const PACK_LIMITS = [250 * MiB];
/** From the second step on, the first bucket of gradients closes at one size, and the others at another. */
export const BUCKET_LIMITS = [MiB, 25 * MiB];

/** Two of torch's types share their class of array with another, and are told from it by a property. */
function torchTypeOf(array: TypedArray & { dtype?: unknown }): string {
  return array.dtype === 'bool' || array.dtype === 'bfloat16'
    ? array.dtype
    : Reflect.get(array, Symbol.toStringTag);
}

/**
 * Groups arrays of one type, in the given order. A group closes once it has reached its limit.
 *
 * @param limits - Bytes, for each type's first group and so on. The last holds for all further ones.
 * @returns Positions in `arrays`, with the groups in the order of their first members.
 */
export function groupByType(
  arrays: readonly TypedArray[],
  order: Iterable<number>,
  limits: readonly number[],
): number[][] {
  const groups: number[][] = [];
  const open = new Map<string, { members: number[]; bytes: number; closed: number }>();
  for (const position of order) {
    const array = arrays[position];
    const type = torchTypeOf(array);
    const { members, bytes, closed } = open.get(type) ?? { members: [], bytes: 0, closed: 0 };
    if (members.push(position) === 1) groups.push(members);
    const isFull = bytes + array.byteLength >= limits[Math.min(closed, limits.length - 1)];
    open.set(
      type,
      isFull
        ? { members: [], bytes: 0, closed: closed + 1 }
        : { members, bytes: bytes + array.byteLength, closed },
    );
  }
  return groups;
}

/** A shape, and then the strides of a contiguous tensor that has it. */
export function sizesAndStrides(shape: readonly number[]): number[] {
  return [
    ...shape,
    ...shape.map((_, dim) => shape.slice(dim + 1).reduce((stride, size) => stride * (size || 1), 1)),
  ];
}

/** Arrays of one type, laid end to end in one that travels. */
export class Pack {
  readonly whole: Float64Array;
  /** Each member's place. */
  readonly parts: Float64Array[];

  /** @param members - Positions in `arrays`. */
  constructor(
    arrays: readonly TypedArray[],
    readonly members: readonly number[],
  ) {
    const lengths = members.map((position) => arrays[position].length);
    const Type = Reflect.get(globalThis, Reflect.get(arrays[members[0]], Symbol.toStringTag));
    this.whole = new Type(lengths.reduce((sum, length) => sum + length));
    let end = 0;
    this.parts = lengths.map((length) => {
      end += length;
      return this.whole.subarray(end - length, end);
    });
  }

  fillFrom(arrays: readonly TypedArray[]): void {
    for (const [at, position] of this.members.entries()) this.parts[at].set(arrays[position] as Float64Array);
  }

  copyTo(arrays: readonly TypedArray[]): void {
    for (const [at, position] of this.members.entries())
      (arrays[position] as Float64Array).set(this.parts[at]);
  }
}
