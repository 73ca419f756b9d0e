// From the arguments of `fit` and `fitDataset` to what their common loop needs.
import type { ModelFitArgs, ModelFitDatasetArgs } from '@tensorflow/tfjs-layers';
import { type Batches, batchesOfDataset, batchesOfRows, type Dataset } from './batches.js';
import { wrongType } from './call.js';
import { type CompiledModel, countOf, type Data, type Rows } from './compiled-model.js';

export type CommonArgs = Pick<ModelFitArgs, 'callbacks' | 'yieldEvery' | 'verbose' | 'classWeight'>;

export interface FitPlan {
  readonly args: CommonArgs;
  readonly epochs: number;
  readonly initialEpoch: number;
  readonly batchesPerEpoch?: number;
  /** This rank's, as far as they are known in advance. */
  readonly sizes: { samples: number | null; batchSize: number | null; steps: number | null };
  readonly training: () => Batches;
  readonly validation: (() => Batches) | undefined;
}

/** Takes tensors that must live until the call ends. */
export type Hold = (rows: Rows) => Rows;

const BATCH_SIZE = 32;

function checkCount(where: string, name: string, value: number | undefined, least: number): number {
  if (Number.isInteger(value) && (value as number) >= least) return value as number;
  throw wrongType(where, name, `a whole number, from ${least}`, value);
}

function validationOf(where: string, compiled: CompiledModel, pair: unknown, batchSize: number, hold: Hold) {
  if (!Array.isArray(pair) || pair.length !== 2) throw wrongType(where, 'validationData', '[x, y]', pair);
  const rows = hold(compiled.rowsOf(pair[0], pair[1], batchSize));
  return () => batchesOfRows(rows, 0, countOf(rows), batchSize);
}

export async function planFit(
  compiled: CompiledModel,
  hold: Hold,
  x: Data,
  y: Data,
  args: ModelFitArgs = {},
): Promise<FitPlan> {
  const { validationData, validationSplit, shuffle } = args;
  if (args.sampleWeight != null) throw new TypeError('fit: TensorFlow.js does not support sampleWeight');
  if (typeof shuffle === 'string') throw wrongType('fit', 'shuffle', 'true or false', shuffle);
  // Infinity is a way to leave the end to a callback.
  const epochs = args.epochs === Infinity ? Infinity : checkCount('fit', 'epochs', args.epochs ?? 1, 0);
  const initialEpoch = checkCount('fit', 'initialEpoch', args.initialEpoch ?? 0, 0);
  const batchSize = checkCount('fit', 'batchSize', args.batchSize ?? BATCH_SIZE, 1);

  const data = hold(compiled.rowsOf(x, y, batchSize));
  let samples = countOf(data);
  let validation: FitPlan['validation'];
  if (validationData != null && (validationData as unknown[]).length !== 0) {
    validation = validationOf('fit', compiled, validationData, batchSize, hold);
  } else if (validationSplit != null && validationSplit > 0 && validationSplit < 1) {
    samples = Math.floor(samples * (1 - validationSplit));
    validation = () => batchesOfRows(data, samples, countOf(data), batchSize);
  }
  const rows = [...data, ...hold(await compiled.weightsOf(data, args.classWeight))];
  const training = () => batchesOfRows(rows, 0, samples, batchSize, shuffle ?? true);
  return { args, epochs, initialEpoch, sizes: { samples, batchSize, steps: null }, training, validation };
}

export async function planFitDataset(
  compiled: CompiledModel,
  hold: Hold,
  dataset: Dataset,
  args: ModelFitDatasetArgs<unknown>,
): Promise<FitPlan> {
  const where = 'fitDataset';
  if (!isDataset(dataset)) throw wrongType(where, 'dataset', 'a Dataset', dataset);
  const epochs = checkCount(where, 'epochs', args?.epochs, 1);
  const initialEpoch = checkCount(where, 'initialEpoch', args.initialEpoch ?? 0, 0);
  const [batchesPerEpoch, validationBatches, validationBatchSize] = (
    ['batchesPerEpoch', 'validationBatches', 'validationBatchSize'] as const
  ).map((name) => (args[name] == null ? undefined : checkCount(where, name, args[name], 1)));
  if ((args as ModelFitArgs).validationSplit != null) {
    throw new TypeError(
      `${where}: a dataset cannot be split. Give validationData in place of validationSplit`,
    );
  }

  const { validationData } = args;
  let validation: FitPlan['validation'];
  if (isDataset(validationData)) {
    validation = () => batchesOfDataset(compiled, () => validationData.iterator(), validationBatches);
  } else if (validationData != null) {
    validation = validationOf(where, compiled, validationData, validationBatchSize ?? BATCH_SIZE, hold);
  }
  // With `batchesPerEpoch`, an epoch goes on where the last one ended.
  let last: ReturnType<Dataset['iterator']> | undefined;
  const iterator = () => {
    last = batchesPerEpoch && last ? last : dataset.iterator();
    return last;
  };
  const training = () => batchesOfDataset(compiled, iterator, batchesPerEpoch, args.classWeight);
  const steps = batchesPerEpoch ?? (Number.isFinite(dataset.size) ? dataset.size : null);
  const sizes = { samples: null, batchSize: null, steps };
  return { args, epochs, initialEpoch, batchesPerEpoch, sizes, training, validation };
}

function isDataset(value: unknown): value is Dataset {
  return typeof (value as Dataset | undefined)?.iterator === 'function';
}

/** What ranks must agree on. The sizes of their batches and their callbacks are their own affair. */
export function describePlan(plan: FitPlan, outputNames: readonly string[]): string[] {
  const weights = (plan.args.classWeight ?? {}) as Record<string, unknown>;
  const isByName = outputNames.some((name) => name in weights);
  return [
    `epochs ${plan.epochs}`,
    `initialEpoch ${plan.initialEpoch}`,
    `batchesPerEpoch ${plan.batchesPerEpoch}`,
    plan.validation ? 'validation data' : 'no validation data',
    `classWeight ${JSON.stringify(isByName ? outputNames.map((name) => weights[name]) : weights)}`,
  ];
}
