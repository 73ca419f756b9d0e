import * as tf from '@tensorflow/tfjs-core';
import type * as layers from '@tensorflow/tfjs-layers';
import type { CompiledModel } from './compiled-model.js';
import type { FitPlan, Hold } from './fit-plan.js';

type Logs = Record<string, number | tf.Scalar>;

/** The user's callbacks for one `fit`, and its history. */
export class Callbacks {
  private constructor(
    readonly list: layers.CallbackList,
    readonly history: layers.History,
    private readonly hold: Hold,
  ) {}

  static async create(compiled: CompiledModel, plan: FitPlan, hold: Hold): Promise<Callbacks> {
    // Those who only distribute an optimizer need not have it.
    const { CallbackList, CustomCallback, History } = await import('@tensorflow/tfjs-layers');
    const { callbacks, yieldEvery } = plan.args;
    // Even with no handlers, a CustomCallback lets the event loop run from time to time.
    // TensorFlow.js takes `false` too, as from `rank === 0 && { ... }`.
    const given = [callbacks].flat().map((each) => each || {});
    const list = new CallbackList(
      given.map(
        (each) => ('setParams' in each ? each : new CustomCallback(each, yieldEvery)) as layers.Callback,
      ),
    );
    const history = new History();
    await history.onTrainBegin();
    compiled.begin(history);
    return new Callbacks(list, history, hold);
  }

  /** @param sizes - Of all ranks together. */
  async onTrainBegin(compiled: CompiledModel, plan: FitPlan, sizes: FitPlan['sizes']): Promise<void> {
    const { labels } = compiled;
    const params = {
      ...(sizes as Record<string, number>),
      epochs: plan.epochs,
      initialEpoch: plan.initialEpoch,
      verbose: plan.args.verbose ?? 1,
      doValidation: plan.validation !== undefined,
      metrics: plan.validation ? [...labels, ...labels.map((label) => `val_${label}`)] : labels,
    };
    this.list.setParams(params);
    this.history.setParams(params);
    this.list.setModel(compiled.model);
    await this.list.onTrainBegin();
  }

  onBatchEnd(batch: number, logs: Logs, metrics: Record<string, number>): Promise<void> {
    return withScalars(logs, metrics, () => this.list.onBatchEnd(batch, logs), tf.dispose);
  }

  async onEpochEnd(epoch: number, metrics: Record<string, number>): Promise<void> {
    const logs: Logs = {};
    // As in TensorFlow.js, an epoch's tensors last until the end, so that a callback may keep its best.
    const keep = (scalar: tf.Tensor) => this.hold([scalar]);
    await withScalars(logs, metrics, () => this.list.onEpochEnd(epoch, logs), keep);
    await this.history.onEpochEnd(epoch, logs);
  }
}

/** TensorFlow.js hands metrics to a subclass of `Callback` as tensors. They are numbers again afterwards. */
async function withScalars(
  logs: Logs,
  metrics: Record<string, number>,
  notify: () => Promise<void>,
  release: (scalar: tf.Tensor) => void,
): Promise<void> {
  for (const [name, value] of Object.entries(metrics)) logs[name] = tf.scalar(value);
  try {
    await notify();
  } finally {
    for (const [name, value] of Object.entries(logs)) {
      if (!(value instanceof tf.Tensor)) continue;
      logs[name] = value.isDisposed ? Math.fround(metrics[name]) : value.dataSync()[0];
      release(value);
    }
  }
}
