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
  /** How many entries have not been submitted in this step. */
  awaited: number;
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
export function layOut(
  parameters: readonly Declared[],
  limit: number,
  compressed: boolean,
): { buckets: Bucket[]; entries: Entry[] } {
  const entries: Entry[] = [];
  const buckets = cut([...parameters].reverse(), limit).map((run) => {
    const length = run.reduce((sum, { data }) => sum + data.length, 0);
    const values = run[0].type === 'float32' ? new Float32Array(length) : new Float64Array(length);
    const bucket = { values, halves: compressed ? new Uint16Array(length) : undefined, awaited: run.length };
    let end = 0;
    for (const { name, type, data } of run) {
      entries.push({ name, type, values: values.subarray(end, end + data.length), bucket, state: 'empty' });
      end += data.length;
    }
    return bucket;
  });
  return { buckets, entries: entries.reverse() };
}
