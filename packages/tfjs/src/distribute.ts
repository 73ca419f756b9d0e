import type { ProcessGroup } from '@allranks/collectives';
import type { History, LayersModel } from '@tensorflow/tfjs-layers';
import { dispose } from './batches.js';
import { type Call, checkGroup, wrongType } from './call.js';
import { Callbacks } from './callbacks.js';
import { CompiledModel, countOf, type Data, type Rows } from './compiled-model.js';
import { FitLoop } from './fit-loop.js';
import { describePlan, type FitPlan, type Hold, planFit, planFitDataset } from './fit-plan.js';
import { NOTHING, Replica } from './replica.js';
import { runAsync, type Steps } from './steps.js';

/** The models that are in `fit` or `fitDataset`. */
const fitting = new WeakSet<LayersModel>();

/**
 * Makes a compiled Layers model data-parallel, in place. All ranks call it, and get the weights and the optimizer's
 * state of rank 0.
 *
 * From then on all ranks call `fit`, `fitDataset` and `trainOnBatch` together, each with its own data. A step averages
 * the gradients, the non-trainable weights and the metrics of all ranks' batches by their numbers of samples, so the
 * replicas stay the same to the bit. Ranks may have different amounts of data, or none. `evaluate`, `predict` and
 * `save` stay local. To go on in another group, as after `shrink`, call it again.
 *
 * Every rank's callbacks are told of every batch and epoch, with the same logs, whose `size` counts all ranks' samples.
 *
 * @returns The same model.
 * @throws `DistMismatchError` on every rank if they differ in their layers, losses, metrics, optimizers or backends.
 * @throws `TypeError` if the optimizer overrides `minimize`.
 * @example
 * ```ts
 * import * as tf from '@tensorflow/tfjs';
 *
 * const model = tf.sequential({ layers: [tf.layers.dense({ units: 1, inputShape: [4] })] });
 * model.compile({ optimizer: 'sgd', loss: 'meanSquaredError' });
 * await distribute(model, world);
 * const x = tf.randomNormal([256, 4]); // this rank's share
 * await model.fit(x, x.sum(1), { epochs: 5 });
 * ```
 */
export async function distribute<Model extends LayersModel>(
  model: Model,
  group: ProcessGroup,
): Promise<Model> {
  if (typeof model?.trainOnBatch !== 'function')
    throw wrongType('distribute', 'model', 'a Layers model', model);
  checkGroup('distribute', group);
  checkIdle('distribute', model);
  const replica = new Replica(group);
  await runAsync(begin(replica.call('distribute'), replica, model));

  const methods: Pick<LayersModel, 'fit' | 'fitDataset' | 'trainOnBatch'> = {
    fit: (...args) => fit('fit', replica, model, (compiled, hold) => planFit(compiled, hold, ...args)),
    fitDataset: (...args) =>
      fit('fitDataset', replica, model, (compiled, hold) => planFitDataset(compiled, hold, ...args)),
    trainOnBatch: (x, y) => replica.enqueue(trainOnBatch(replica, model, x, y)),
  };
  return Object.assign(model, methods);
}

/** The other ranks are not told, since an exchange would fall among those of the running call. */
function checkIdle(where: string, model: LayersModel): void {
  if (fitting.has(model)) throw new Error(`${where}: another fit() call on this model is ongoing`);
}

function* begin(call: Call, replica: Replica, model: LayersModel): Steps<CompiledModel> {
  const compiled = call.attempt(() => new CompiledModel(call.name, model));
  yield* replica.align(
    call,
    compiled,
    call.attempt(() => compiled?.describe()),
  );
  return compiled as CompiledModel;
}

async function fit(
  name: string,
  replica: Replica,
  model: LayersModel,
  makePlan: (compiled: CompiledModel, hold: Hold) => Promise<FitPlan>,
): Promise<History> {
  checkIdle(name, model);
  fitting.add(model);
  const held: Rows[] = [];
  const hold: Hold = (rows) => {
    held.push(rows);
    return rows;
  };
  try {
    const call = replica.call(name);
    const ready = await call.attemptAsync(async () => {
      const compiled = new CompiledModel(name, model);
      const plan = await makePlan(compiled, hold);
      const loop = new FitLoop(call, replica, compiled, plan, await Callbacks.create(compiled, plan, hold));
      return { compiled, loop, lines: [...describePlan(plan, model.outputNames), ...compiled.describe()] };
    });
    await replica.enqueue(replica.align(call, ready?.compiled, ready?.lines));
    return await ready!.loop.run();
  } finally {
    fitting.delete(model);
    held.forEach(dispose);
  }
}

function* trainOnBatch(replica: Replica, model: LayersModel, x: Data, y: Data): Steps<number | number[]> {
  const call = replica.call('trainOnBatch');
  const compiled = yield* begin(call, replica, model);
  const { means, apply } = yield* replica.average(call, compiled, () => {
    const rows = compiled.rowsOf(x, y);
    try {
      return countOf(rows) > 0 ? compiled.differentiate(rows) : NOTHING;
    } finally {
      dispose(rows);
    }
  });
  apply((gradients) => compiled.update(gradients));
  const results = compiled.labels.map((_, at) => Math.fround(means[at] ?? Number.NaN));
  return results.length === 1 ? results[0] : results;
}
