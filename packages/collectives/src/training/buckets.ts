import type { TypedArray } from '@allranks/core';
import type { TypedArrayClass } from '../call/options.js';
import type { ProcessGroup } from '../group/process-group.js';
import type { Steps } from '../work/sequence.js';
import type { PreparedCollective } from '../work/work.js';
import type { Declared, FloatArray } from './parameters.js';

/** One parameter's place in a bucket. */
export interface Entry {
  readonly name: string;
  readonly type: Declared['type'];
  readonly values: FloatArray;
  readonly bucket: Bucket;
  /** What has come in this step. While `empty`, `values` still hold the last step's result. */
  state: 'empty' | 'accumulating' | 'submitted';
}

/** The gradients that one allReduce averages. */
export interface Bucket {
  readonly values: FloatArray;
  /** What travels in place of `values`, under compression. */
  readonly halves: Uint16Array | undefined;
  /** The allReduce of what travels. */
  readonly average: PreparedCollective;
  /** How many entries have not been submitted in this step. */
  awaited: number;
}

/**
 * A model's gradients: the buckets in the order of their sending, and the entries in that of the parameters.
 *
 * The first bucket ends with one more element, the _presence_: 1 from a rank that takes the step, and 0 from one that
 * has joined. So an average of 0 says that all have, and a step needs no collective to say that it is one.
 */
export interface Layout {
  readonly buckets: readonly Bucket[];
  readonly entries: readonly Entry[];
}

function* allocated<T extends TypedArray>(
  group: ProcessGroup,
  type: TypedArrayClass<T>,
  length: number,
): Steps<T> {
  const work = group.allocate(type, length);
  yield work;
  return work.result();
}

/** Cuts a list into runs of one type and at most `limit` bytes. A larger parameter is a run of its own. */
function cut(parameters: readonly Declared[], limit: number): Declared[][] {
  const runs: Declared[][] = [];
  let bytes = 0;
  for (const parameter of parameters) {
    const run = runs.at(-1);
    bytes += parameter.data.byteLength;
    if (run?.[0].type === parameter.type && bytes <= limit) {
      run.push(parameter);
    } else {
      runs.push([parameter]);
      bytes = parameter.data.byteLength;
    }
  }
  return runs;
}

/** Fills buckets from the last parameter to the first, the order in which backpropagation gives gradients. */
export function* layOut(
  group: ProcessGroup,
  parameters: readonly Declared[],
  { bucketBytes, compression, timeout }: { bucketBytes: number; compression: string; timeout?: number },
): Steps<Layout> {
  const entries: Entry[] = [];
  const buckets: Bucket[] = [];
  for (const run of cut([...parameters].reverse(), bucketBytes)) {
    const length = run.reduce((sum, { data }) => sum + data.length, buckets.length === 0 ? 1 : 0);
    const Type = run[0].type === 'float32' ? Float32Array : Float64Array;
    const halves = compression === 'none' ? undefined : yield* allocated(group, Uint16Array, length);
    const values = halves ? new Type(length) : yield* allocated<FloatArray>(group, Type, length);
    const average = group.prepare('allReduce', halves ?? values, {
      op: 'avg',
      dtype: halves && 'bfloat16',
      timeout,
    });
    const bucket = { values, halves, average, awaited: run.length };
    let end = 0;
    for (const { name, type, data } of run) {
      entries.push({ name, type, values: values.subarray(end, end + data.length), bucket, state: 'empty' });
      end += data.length;
    }
    buckets.push(bucket);
  }
  return { buckets, entries: entries.reverse() };
}
