import * as tf from '@tensorflow/tfjs-core';
import type { LayersModel, ModelFitArgs } from '@tensorflow/tfjs-layers';
import { wrongType } from './call.js';
import { type CompiledModel, countOf, type Rows } from './compiled-model.js';

/** This rank's batches for one epoch. None is empty, and whoever takes one disposes it. */
export type Batches = Generator<Rows, void> | AsyncGenerator<Rows, void>;

export type Dataset = Parameters<LayersModel['fitDataset']>[0];
type DatasetIterator = Awaited<ReturnType<Dataset['iterator']>>;

export function dispose(rows: Rows | undefined): void {
  for (const tensor of rows ?? []) tensor?.dispose();
}

/** The rows from `start` up to `end`. */
export function* batchesOfRows(
  rows: Rows,
  start: number,
  end: number,
  size: number,
  shuffle = false,
): Batches {
  const order = Int32Array.from({ length: end - start }, (_, index) => start + index);
  if (shuffle) tf.util.shuffle(order);
  for (let first = 0; first < order.length; first += size) {
    let batch: Rows = [];
    tf.tidy(() => {
      const indices = tf.tensor1d(order.slice(first, first + size), 'int32');
      batch = rows.map((tensor) => tensor && tf.gather(tensor, indices));
      return batch.filter((tensor) => tensor !== null);
    });
    yield batch;
  }
}

/** At most `limit` elements of a dataset. The iterator can go on afterwards. */
export async function* batchesOfDataset(
  compiled: CompiledModel,
  iterator: () => Promise<DatasetIterator>,
  limit = Infinity,
  classWeight?: ModelFitArgs['classWeight'],
): Batches {
  const elements = await iterator();
  for (let count = 0; count < limit; count++) {
    const { done, value } = await elements.next();
    if (value != null) {
      let batch: Rows;
      try {
        const rows = rowsOfElement(compiled.model, value);
        batch = [...rows, ...(await compiled.weightsOf(rows, classWeight))];
      } catch (error) {
        tf.dispose(value as tf.TensorContainer);
        throw error;
      }
      if (countOf(batch) > 0) yield batch;
      else dispose(batch);
    }
    if (done) return;
  }
}

function rowsOfElement(model: LayersModel, element: { xs?: unknown; ys?: unknown }): Rows {
  const rows = [
    ...tensorsOf('xs', element.xs, model.inputNames),
    ...tensorsOf('ys', element.ys, model.outputNames),
  ];
  const counts = rows.map(({ shape }) => shape[0]);
  if (counts.every((count) => count !== undefined && count === counts[0])) return rows;
  throw new RangeError(
    `fitDataset: the tensors of a batch must have equally many rows, but have ${counts.join(', ')}`,
  );
}

function tensorsOf(key: string, value: unknown, names: readonly string[]): tf.Tensor[] {
  const byName = () => names.map((name) => (value as Record<string, unknown> | undefined)?.[name]);
  const list: unknown[] = value instanceof tf.Tensor ? [value] : Array.isArray(value) ? value : byName();
  if (list.length === names.length && list.every((each) => each instanceof tf.Tensor)) return list;
  throw wrongType('fitDataset', `${key} of each batch`, `a tensor for each of ${names.join(', ')}`, value);
}
