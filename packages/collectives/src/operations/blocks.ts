import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { countAs, countOf, isList, sizeOf, typeOf } from '../call/arrays.js';
import { codeOf, evenness, IN_PLACE, OUTPUT_LIST, rootOf, UNEVEN } from '../call/code.js';
import type { Kind } from '../call/kinds.js';
import type { Blocks } from '../call/options.js';
import { liesAt, overlapError, overlaps, writesOverlap } from '../call/overlap.js';
import type { Prepared } from '../call/plan-cache.js';
import type { Operation } from '../work/operation.js';
import { allEqual, blocksOf, readSide, type Side, sum, unevenError } from './side.js';

const EXCEPTION = ", except that the single array may be exactly this rank's own block";

const gathers = ({ collective }: Kind) => collective === 'allGather' || collective === 'gather';

/**
 * allGather, gather, scatter or reduceScatter: a single array on one side, and a block for each rank on
 * the other. The outputs come first among the arrays of the call.
 */
export function withBlocks<T>(
  group: GroupState,
  kind: Kind,
  many: Blocks | null | undefined,
  single: TypedArray,
  result: T,
  options: AnyOptions,
): Operation<T> {
  const where = kind.name;
  const { rank, size } = group;
  const gathering = gathers(kind);
  const manyName = gathering ? 'output' : 'input';
  checkOptions(where, options);
  const type = typeOf(where, gathering ? 'input' : 'output', single, options.dtype);
  const count = countOf(single, type);
  const root = rootOf(kind, options, size);
  let code = codeOf(group, kind, type, options);
  if (kind.rooted) code |= evenness(group, kind, code, options);

  if (kind.rooted && rank !== root) {
    if (many != null) throw wrongType(where, manyName, `null on any rank but the root, ${root}`, many);
    const prepared =
      group.plans.find(code, root, count) ?? prepare(group, kind, code, root, count, undefined);
    return group.start(prepared, [single], gathering ? 0 : 1, result, options);
  }
  if (isList(many)) {
    const side = readSide({ where, size, type, dtype: options.dtype }, manyName, many);
    return withList(group, kind, code | OUTPUT_LIST, root, side, single, count, result, options);
  }

  const flat = many as TypedArray;
  const total = countAs(where, manyName, flat, type, options.dtype);
  if (total !== count * size) {
    throw new RangeError(
      `${where}: a flat ${manyName} must have ${size} blocks of ${count} elements, but has ${total} elements. ` +
        'For blocks of different lengths, give a list',
    );
  }
  const shared = overlaps(flat, single);
  if (shared && !liesAt(single, flat, rank * count * sizeOf(type))) throw overlapError(where, EXCEPTION);
  if (shared) code |= IN_PLACE;
  const prepared =
    group.plans.find(code, root, count) ??
    prepare(group, kind, code, root, count, { arrays: [flat], counts: Array(size).fill(count), flat: true });
  if (shared) return group.start(prepared, [flat], 1, result, options);
  return group.start(prepared, gathering ? [flat, single] : [single, flat], 1, result, options);
}

function withList<T>(
  group: GroupState,
  kind: Kind,
  listCode: number,
  root: number,
  side: Side,
  single: TypedArray,
  count: number,
  result: T,
  options: AnyOptions,
): Operation<T> {
  const where = kind.name;
  const { rank } = group;
  const { counts } = side;
  if (counts[rank] !== count) {
    throw new RangeError(
      `${where}: this rank's block in the list has ${counts[rank]} elements, but its own array has ${count}`,
    );
  }
  if (kind.rooted && !(listCode & UNEVEN) && !allEqual(counts)) throw unevenError(where, counts);
  const shared = count > 0 && liesAt(single, side.arrays[rank], 0);
  const gathering = gathers(kind);
  const writes = gathering ? side.arrays.length : 1;
  const others = shared ? side.arrays.toSpliced(rank, 1) : side.arrays;
  const arrays = gathering ? side.arrays.concat(shared ? [] : [single]) : [single, ...others];
  if (writesOverlap(arrays, writes)) throw overlapError(where, EXCEPTION);
  const code = shared ? listCode | IN_PLACE : listCode;
  const prepared =
    group.plans.find(code, root, count, counts) ?? prepare(group, kind, code, root, count, side);
  return group.start(prepared, arrays, writes, result, options);
}

/** @param side - Absent off the root. */
function prepare(
  group: GroupState,
  kind: Kind,
  code: number,
  root: number,
  count: number,
  side: Side | undefined,
): Prepared {
  const { rank } = group;
  const gathering = gathers(kind);
  const shared = (code & IN_PLACE) !== 0;
  let many = side ? blocksOf(side, gathering || (shared && side.flat) ? 0 : 1) : [];
  if (shared && !gathering && !side?.flat) {
    // The own block has moved to the front of the list.
    many = many.map((block, index) => ({
      ...block,
      array: index < rank ? index + 1 : index === rank ? 0 : index,
    }));
  }
  const own = [shared ? many[rank] : { array: gathering && side ? side.arrays.length : 0, offset: 0, count }];
  const known = kind.rooted ? undefined : side!.counts;
  return group.prepare(
    { code, root, count, layout: side && !side.flat ? side.counts : undefined },
    {
      inputs: gathering ? own : many,
      outputs: gathering ? many : own,
      count: known ? sum(known) : count,
      agreed: known && !allEqual(known) ? known : undefined,
    },
  );
}
