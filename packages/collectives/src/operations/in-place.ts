import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { wrongType } from '../call/arguments.js';
import { countAs, countOf, isList, typeOf } from '../call/arrays.js';
import { codeOf, INPUT_LIST, rootOf } from '../call/code.js';
import { ALL_REDUCE_COALESCED, type Kind } from '../call/kinds.js';
import { overlapError, writesOverlap } from '../call/overlap.js';
import type { Prepared } from '../call/plan-cache.js';
import type { Start } from './start.js';

/** allReduce, reduce, broadcast or scan of one array. */
export function inPlace<T extends TypedArray, Started>(
  start: Start<T, Started>,
  group: GroupState,
  kind: Kind,
  data: T,
  options: AnyOptions,
): Started {
  checkOptions(kind.name, options);
  const type = typeOf(kind.name, 'data', data, options.dtype);
  const code = codeOf(group, kind, type, options);
  const root = rootOf(kind, options, group.size);
  const count = countOf(data, type);
  const prepared = group.plans.find(code, root, count) ?? prepare(group, code, root, count);
  const untouched = kind.rooted && kind.reduces !== (group.rank === root);
  return start(group, prepared, [data], untouched ? 0 : 1, data, options, prepared.count - count);
}

function prepare(group: GroupState, code: number, root: number, count: number): Prepared {
  const blocks = [{ array: 0, offset: 0, count }];
  return group.prepare({ code, root, count }, { inputs: blocks, outputs: blocks, count });
}

/** allReduce of several local contributions, or allReduceCoalesced. */
export function allReduceList<T extends readonly TypedArray[], Started>(
  start: Start<T, Started>,
  group: GroupState,
  kind: Kind,
  list: T,
  options: AnyOptions,
): Started {
  const where = kind.name;
  checkOptions(where, options);
  if (!isList(list)) throw wrongType(where, 'arrays', 'a list of typed arrays', list);
  const arrays = Array.from(list);
  if (arrays.length === 0) throw new RangeError(`${where}: the list must hold at least one array`);
  const type = typeOf(where, 'each array', arrays[0], options.dtype);
  const layout = arrays.map((array) => countAs(where, 'each array', array, type, options.dtype));
  const coalesced = kind === ALL_REDUCE_COALESCED;
  if (!coalesced && layout.some((count) => count !== layout[0])) {
    throw new RangeError(
      `${where}: the arrays of a list must have one length, but have ${layout.join(', ')}. ` +
        'To reduce each on its own, use allReduceCoalesced',
    );
  }
  if (writesOverlap(arrays, arrays.length)) throw overlapError(where);
  const code = codeOf(group, kind, type, options) | INPUT_LIST;
  let prepared = group.plans.find(code, 0, 0, layout);
  if (!prepared) {
    const blocks = layout.map((count, array) => ({ array, offset: 0, count }));
    const count = coalesced ? layout.reduce((sum, each) => sum + each) : layout[0];
    // Ranks may bring different numbers of contributions, unless the result is divided by their number.
    const contributions = options.op === 'avg' && arrays.length > 1 ? arrays.length : undefined;
    const shape = { inputs: blocks, outputs: blocks, count, agreed: coalesced ? layout : contributions };
    prepared = group.prepare({ code, root: 0, count: 0, layout }, shape);
  }
  return start(group, prepared, arrays, arrays.length, list, options, 0);
}
