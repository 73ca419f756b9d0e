import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { countAs, countOf, isList, sizeOf, typeOf } from '../call/arrays.js';
import { codeOf, evenness, IN_PLACE, OUTPUT_LIST, rootOf, UNEVEN } from '../call/code.js';
import type { Kind } from '../call/kinds.js';
import type { Blocks } from '../call/options.js';
import { liesAt, overlapError, overlaps, writesOverlap } from '../call/overlap.js';
import type { CallKey, Prepared } from '../call/plan-cache.js';
import { allEqual, blocksOf, readSide, type Side, sum, unevenError } from './side.js';
import type { Start } from './start.js';

const EXCEPTION = ", except that the single array may be exactly this rank's own block";

const gathers = ({ collective }: Kind) => collective === 'allGather' || collective === 'gather';

/**
 * allGather, gather, scatter or reduceScatter: a single array on one side, and a block for each rank on
 * the other. The outputs come first among the arrays of the call.
 */
export function withBlocks<T, Started>(
  start: Start<T, Started>,
  group: GroupState,
  kind: Kind,
  many: Blocks | null | undefined,
  single: TypedArray,
  result: T,
  options: AnyOptions,
): Started {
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

  let arrays = [single];
  let writes = 1;
  let list: Side | undefined;
  if (kind.rooted && rank !== root) {
    if (many != null) throw wrongType(where, manyName, `null on any rank but the root, ${root}`, many);
    if (gathering) writes = 0;
  } else if (isList(many)) {
    list = readSide({ where, size, type, dtype: options.dtype }, manyName, many);
    const { counts } = list;
    if (counts[rank] !== count) {
      throw new RangeError(
        `${where}: this rank's block in the list has ${counts[rank]} elements, but its own array has ${count}`,
      );
    }
    if (kind.rooted && !(code & UNEVEN) && !allEqual(counts)) throw unevenError(where, counts);
    const shared = count > 0 && liesAt(single, list.arrays[rank], 0);
    if (gathering) [arrays, writes] = [list.arrays.concat(shared ? [] : arrays), size];
    else arrays = arrays.concat(shared ? list.arrays.toSpliced(rank, 1) : list.arrays);
    if (writesOverlap(arrays, writes)) throw overlapError(where, EXCEPTION);
    code |= OUTPUT_LIST | (shared ? IN_PLACE : 0);
  } else {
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
    arrays = shared ? [flat] : gathering ? [flat, single] : [single, flat];
  }
  const layout = list?.counts;
  const prepared =
    group.plans.find(code, root, count, layout) ?? prepare(group, kind, { code, root, count, layout });
  return start(group, prepared, arrays, writes, result, options, prepared.count - count);
}

function prepare(group: GroupState, kind: Kind, key: CallKey): Prepared {
  const { rank, size } = group;
  const { code, root, count, layout } = key;
  const gathering = gathers(kind);
  const shared = (code & IN_PLACE) !== 0;
  const flat = layout === undefined;
  const counts: readonly number[] = layout ?? Array(kind.rooted && rank !== root ? 0 : size).fill(count);
  let many = blocksOf({ counts, flat }, gathering || (shared && flat) ? 0 : 1);
  // The own block has moved to the front of the list.
  if (shared && !gathering && !flat) {
    many = many.map((block, at) => ({ ...block, array: at < rank ? at + 1 : at === rank ? 0 : at }));
  }
  const own = [
    shared ? many[rank] : { array: gathering ? (many.at(-1)?.array ?? -1) + 1 : 0, offset: 0, count },
  ];
  const [inputs, outputs] = gathering ? [own, many] : [many, own];
  const agreed = kind.rooted || allEqual(counts) ? undefined : counts;
  return group.prepare(key, { inputs, outputs, count: kind.rooted ? count : sum(counts), agreed });
}
