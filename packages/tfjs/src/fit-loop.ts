// The loop of `fit` and `fitDataset`. That of TensorFlow.js takes each step in one synchronous call, and so could
// neither wait for other ranks on every transport, nor go on where this rank has no batch.
//
// An exchange lies between any two rounds of callbacks, so all ranks get the same rounds, and callbacks may use the group.
import type { History } from '@tensorflow/tfjs-layers';
import { dispose } from './batches.js';
import type { Call } from './call.js';
import type { Callbacks } from './callbacks.js';
import { type CompiledModel, countOf } from './compiled-model.js';
import type { FitPlan } from './fit-plan.js';
import { type Measured, NOTHING, pool, type Replica } from './replica.js';
import { runAsync } from './steps.js';

/** Stands for the samples of a batch that was left unread, so that no rank takes the epoch for whole. */
const UNREAD = 1;

export class FitLoop {
  constructor(
    private readonly call: Call,
    private readonly replica: Replica,
    private readonly compiled: CompiledModel,
    private readonly plan: FitPlan,
    private readonly callbacks: Callbacks,
  ) {}

  async run(): Promise<History> {
    const { call, compiled, plan, callbacks } = this;
    const sizes = combine(await runAsync(call.exchange(plan.sizes)));
    await call.attemptAsync(() => callbacks.onTrainBegin(compiled, plan, sizes));
    compiled.model.stopTraining = false;
    await this.#poll();
    for (let epoch = plan.initialEpoch; epoch < plan.epochs; epoch++) {
      await call.attemptAsync(() => callbacks.list.onEpochBegin(epoch));
      const { trained, isWhole } = await this.#train();
      const validated = isWhole ? await this.#validate() : NOTHING;
      const metrics = { ...this.#name(validated, 'val_'), ...this.#name(trained) };
      await call.attemptAsync(() => callbacks.onEpochEnd(epoch, metrics));
      if ((await this.#poll()).stop) break;
    }
    await call.attemptAsync(() => callbacks.list.onTrainEnd());
    await runAsync(this.replica.compare(call, compiled.variables));
    return callbacks.history;
  }

  /** Adds up the ranks' samples, and has all of them stop if one wants to. */
  async #poll(samples = 0): Promise<{ size: number; stop: boolean }> {
    const { model } = this.compiled;
    const all = await runAsync(this.call.exchange({ samples, stop: Boolean(model.stopTraining) }));
    const stop = all.some((each) => each.stop);
    if (stop) model.stopTraining = true;
    return { size: all.reduce((sum, each) => sum + each.samples, 0), stop };
  }

  /** Takes an epoch's steps, until no rank has a batch. */
  async #train(): Promise<{ trained: Measured; isWhole: boolean }> {
    const { call, replica, compiled, plan, callbacks } = this;
    const batches = plan.training();
    let trained: Measured = NOTHING;
    for (let batch = 0; ; batch++) {
      if (this.#leavesDataset(batch)) {
        await this.#poll(UNREAD);
        return { trained, isWhole: false };
      }
      const rows = (await call.attemptAsync(async () => batches.next()))?.value ?? undefined;
      try {
        const { size, stop } = await this.#poll(rows ? countOf(rows) : 0);
        if (size === 0 && batch < (plan.batchesPerEpoch ?? 0) && !stop) {
          console.warn(
            `fitDataset: all ranks ran out of data after ${batch} of ${plan.batchesPerEpoch} batches.`,
          );
        }
        // As in TensorFlow.js, the wish to stop is first heard after a batch.
        if (size === 0 || (stop && batch > 0)) return { trained, isWhole: size === 0 };
        const logs = { batch, size };
        await call.attemptAsync(() => callbacks.list.onBatchBegin(batch, logs));
        const step = await runAsync(
          replica.average(call, compiled, () => (rows ? compiled.differentiate(rows) : NOTHING)),
        );
        call.attempt(() => step.apply((gradients) => compiled.update(gradients)));
        trained = pool([trained, step]);
        await call.attemptAsync(() => callbacks.onBatchEnd(batch, logs, this.#name(step)));
      } finally {
        dispose(rows);
      }
    }
  }

  /** A rank that wants to stop reads no further, since a dataset's next batch might be lost, or never come. */
  #leavesDataset(batch: number): boolean {
    const { sizes, batchesPerEpoch } = this.plan;
    const isDataset = sizes.samples === null;
    return isDataset && batch > 0 && batch !== batchesPerEpoch && this.compiled.model.stopTraining;
  }

  async #validate(): Promise<Measured> {
    const { call, compiled, plan } = this;
    const { validation } = plan;
    if (!validation) return NOTHING;
    let own = pool([]);
    await call.attemptAsync(async () => {
      for await (const rows of validation()) {
        try {
          own = pool([own, compiled.test(rows)]);
        } finally {
          dispose(rows);
        }
      }
    });
    return pool(await runAsync(call.exchange(own)));
  }

  #name({ samples, means }: Measured, prefix = ''): Record<string, number> {
    return Object.fromEntries(
      samples ? this.compiled.labels.map((label, at) => [prefix + label, means[at]]) : [],
    );
  }
}

function combine(all: FitPlan['sizes'][]): FitPlan['sizes'] {
  const over = (key: keyof FitPlan['sizes'], fold: (a: number, b: number) => number) =>
    all.map((sizes) => sizes[key]).reduce((a, b) => (a === null || b === null ? null : fold(a, b)));
  const add = (a: number, b: number) => a + b;
  return { samples: over('samples', add), batchSize: over('batchSize', add), steps: over('steps', Math.max) };
}
