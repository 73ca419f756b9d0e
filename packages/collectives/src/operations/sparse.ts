// allReduceSparse: each rank merges its own rows, all gather them, and each adds them up in rank order.
import {
  combineElements,
  DistMismatchError,
  ELEMENT_TYPES,
  type ElementType,
  type SparseCall,
  type TypedArray,
} from '@allranks/core';
import { checkCapable } from '../backend/capabilities.js';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { checkInteger, show, wrongType } from '../call/arguments.js';
import { countOf, sizeOf, typeOf, viewClassOf } from '../call/arrays.js';
import { ALL_REDUCE_SPARSE } from '../call/kinds.js';
import type { SparseOptions, SparseRows } from '../call/options.js';
import { subjectOf } from '../call/wording.js';
import type { Operation } from '../work/operation.js';
import { after } from '../work/task.js';
import { exchange, prepareInBackend } from './object-collectives.js';
import { room } from './parcels.js';
import { bytesOf, pack, viewOf } from './serialization.js';
import { fromWords, lastOf, toWords } from './sparse-indices.js';
import { merge, type Rows } from './sparse-rows.js';

const where = ALL_REDUCE_SPARSE.name;

/** What the ranks must agree on. One with no rows and no shape does not know the length of a row. */
interface Terms {
  readonly type: ElementType;
  readonly op: 'sum' | 'avg';
  readonly shape: readonly number[] | undefined;
  readonly rowLength: number | undefined;
}

type Contribution = Rows & Terms;

function checkShape(shape: unknown): number[] {
  if (!Array.isArray(shape) || shape.length === 0)
    throw wrongType(where, 'shape', 'a list of lengths', shape);
  return Array.from(shape, (length) =>
    checkInteger(where, 'each of shape', length, 0, Number.MAX_SAFE_INTEGER),
  );
}

function rowLengthOf(rows: number, count: number, shape: readonly number[] | undefined): number | undefined {
  const length = shape ? shape.slice(1).reduce((product, each) => product * each, 1) : count / rows;
  if (!shape && rows === 0 && count === 0) return undefined;
  if (Number.isSafeInteger(length) && length * rows === count) return length;
  const row = shape ? `a row of ${length} elements` : 'a row of one length';
  throw new RangeError(
    `${where}: values must hold ${row} for each of the ${rows} indices, but has ${count} elements`,
  );
}

function contributionOf(group: GroupState, given: SparseRows, options: SparseOptions): Contribution {
  const { shape: givenShape, op = 'sum', dtype } = options;
  if (op !== 'sum' && op !== 'avg') throw wrongType(where, 'op', "'sum' or 'avg'", op);
  const shape = givenShape === undefined ? undefined : checkShape(givenShape);
  const number = typeOf(where, 'values', given.values, dtype);
  const type = ELEMENT_TYPES[number];
  const indices = toWords(where, given.indices);
  const rowLength = rowLengthOf(given.indices.length, countOf(given.values, number), shape);
  const rows = merge([{ indices, values: bytesOf(given.values) }], type, rowLength ?? 0, (bytes) =>
    room(group, bytes),
  );
  if (shape && lastOf(rows.indices) >= shape[0]) {
    throw new RangeError(`${where}: the index ${lastOf(rows.indices)} is outside the shape ${show(shape)}`);
  }
  return { ...rows, type, op, shape, rowLength };
}

/** Gives the length of a row. Throws, the same on all ranks, unless their rows can be added. */
function agreedRowLength(group: GroupState, all: readonly Contribution[]): number {
  const refuse = (difference: string, ...ranks: number[]) =>
    new DistMismatchError(`${subjectOf(group, where)} failed: ${difference}. The group is still usable.`, {
      ranks: ranks.map((rank) => group.ranks[rank]),
    });
  const names = {
    type: 'values of the type',
    op: 'the op',
    shape: 'the shape',
    rowLength: 'rows of the length',
  };
  for (const term of ['type', 'op', 'shape', 'rowLength'] as const) {
    const first = all.findIndex((each) => each[term] != null);
    const other = all.findIndex((each) => each[term] != null && `${each[term]}` !== `${all[first][term]}`);
    if (other < 0) continue;
    const has = (rank: number) => `rank ${group.ranks[rank]} has ${names[term]} ${show(all[rank][term])}`;
    throw refuse(`${has(first)}, and ${has(other)}`, first, other);
  }
  const { rowLength = 0, type } = all.find((each) => each.rowLength != null) ?? { type: all[0].type };
  const shape = all.find((each) => each.shape)?.shape;
  const rowBytes = rowLength * sizeOf(ELEMENT_TYPES.indexOf(type));
  for (const [rank, { indices, values }] of all.entries()) {
    const last = lastOf(indices);
    const who = `rank ${group.ranks[rank]}`;
    if (shape && last >= shape[0])
      throw refuse(`${who} has the index ${last}, outside the shape ${show(shape)}`, rank);
    if (values.length !== (indices.length / 2) * rowBytes)
      throw refuse(`${who} sent rows that are not whole`, rank);
  }
  return rowLength;
}

/** Gives `finish` the contributions of all ranks. */
function gather<T>(
  group: GroupState,
  own: Contribution,
  options: AnyOptions,
  finish: (all: Contribution[]) => T,
): Operation<T> {
  const { backend } = group;
  if (group.open && backend.prepareSparse) {
    const indices = new BigUint64Array(own.indices.buffer);
    const call: SparseCall = { elementType: own.type, shape: own.shape, indices, values: own.values };
    const plan = backend.prepareSparse(call);
    return after(group.start({ name: where, plan }, [], 0, undefined, options, 0, false), () =>
      finish(
        call.result!.map(({ indices, values }) => ({
          ...own,
          indices: new Uint32Array(indices.buffer),
          values,
        })),
      ),
    );
  }
  if (group.open && backend.prepareObjects) {
    const call = { name: 'allGatherObject', peer: 0, tag: 0, values: [own] } as const;
    return after(prepareInBackend<Contribution[]>(group, where, call, options)(), finish);
  }
  checkCapable(backend, ALL_REDUCE_SPARSE);
  return exchange(group, ALL_REDUCE_SPARSE, 0, [pack(where, own, (bytes) => bytes)], options, finish);
}

export function allReduceSparse<I extends TypedArray, V extends TypedArray>(
  group: GroupState,
  given: SparseRows<I, V>,
  options: SparseOptions,
): Operation<SparseRows<I, V>> {
  if (typeof given !== 'object' || given === null || ArrayBuffer.isView(given) || Array.isArray(given)) {
    throw wrongType(where, 'the rows', '{ indices, values }', given);
  }
  checkOptions(where, options);
  const { indices, values } = given;
  const own = contributionOf(group, { indices, values }, options);
  return gather(group, own, { timeout: options.timeout, signal: options.signal }, (all) => {
    const sum = merge(all, own.type, agreedRowLength(group, all), (bytes) => room(group, bytes));
    if (own.op === 'avg') combineElements(own.type, 'quotient', sum.values, sum.values, group.size);
    return {
      indices: fromWords(where, sum.indices, indices),
      values: viewOf<V>(viewClassOf(values), sum.values.buffer),
    };
  });
}
