import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { type AnyOptions, checkOptions } from '../call/any-options.js';
import { countAs, countOf, isList, typeOf } from '../call/arrays.js';
import { codeOf, evenness, IN_PLACE, INPUT_LIST, OUTPUT_LIST, UNEVEN } from '../call/code.js';
import type { Kind } from '../call/kinds.js';
import type { Blocks } from '../call/options.js';
import { liesAt, overlapError, overlaps, writesOverlap } from '../call/overlap.js';
import { allEqual, blocksOf, readSide, type Side, unevenError } from './side.js';
import type { Start } from './start.js';

/** Whether both sides are the same blocks of the same memory. */
function coincide(outputs: Side, inputs: Side): boolean {
  return (
    outputs.flat === inputs.flat &&
    outputs.counts.every((count, rank) => count === inputs.counts[rank]) &&
    outputs.arrays.every((array, index) => array.length === 0 || liesAt(array, inputs.arrays[index], 0))
  );
}

export function allToAll<T extends Blocks, Started>(
  start: Start<T, Started>,
  group: GroupState,
  kind: Kind,
  output: T,
  input: Blocks,
  options: AnyOptions,
): Started {
  const where = kind.name;
  checkOptions(where, options);
  const { dtype, outputSplits, inputSplits } = options;
  const type = typeOf(where, 'input', isList(input) ? input[0] : input, dtype);
  let code = codeOf(group, kind, type, options);
  code |= evenness(group, kind, code, options);

  // A plain call that was made before needs none of the lists below.
  const plain = !isList(output) && !isList(input) && outputSplits === undefined && inputSplits === undefined;
  const { rank, size } = group;
  const total = plain ? countOf(input, type) : 0;
  const count = total / size;
  if (plain && countAs(where, 'output', output as TypedArray, type, dtype) === total && total % size === 0) {
    const prepared = group.plans.find(code, 0, count);
    if (prepared && !overlaps(output as TypedArray, input)) {
      return start(
        group,
        prepared,
        [output as TypedArray, input],
        1,
        output,
        options,
        prepared.count - count,
      );
    }
  }

  const outputs = readSide({ where, size, type, dtype }, 'output', output, outputSplits);
  const inputs = readSide({ where, size, type, dtype }, 'input', input, inputSplits);
  if (outputs.counts[rank] !== inputs.counts[rank]) {
    throw new RangeError(
      `${where}: this rank sends itself ${inputs.counts[rank]} elements, but expects ${outputs.counts[rank]}`,
    );
  }
  const counts = [...outputs.counts, ...inputs.counts];
  if (!(code & UNEVEN) && !allEqual(counts)) throw unevenError(where, counts);
  const inPlace = coincide(outputs, inputs);
  const arrays = inPlace ? outputs.arrays : [...outputs.arrays, ...inputs.arrays];
  const writes = outputs.arrays.length;
  if (writesOverlap(arrays, writes))
    throw overlapError(where, ', except that the output may be exactly the input, with the same splits');
  code |= (inPlace ? IN_PLACE : 0) | (outputs.flat ? 0 : OUTPUT_LIST) | (inputs.flat ? 0 : INPUT_LIST);
  const layout = plain ? undefined : counts;
  let prepared = group.plans.find(code, 0, count, layout);
  if (!prepared) {
    const blocks = { outputs: blocksOf(outputs, 0), inputs: blocksOf(inputs, inPlace ? 0 : writes) };
    prepared = group.prepare({ code, root: 0, count, layout }, { ...blocks, count: counts[0] * size });
  }
  return start(group, prepared, arrays, writes, output, options, prepared.count - count);
}
