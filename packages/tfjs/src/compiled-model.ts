// All that this package uses of tfjs-layers beyond its public interface is in this file.
import * as tf from '@tensorflow/tfjs-core';
import type { History, LayersModel, ModelFitArgs } from '@tensorflow/tfjs-layers';
import { applyLocally, checkOptimizer, gradientsOf } from './gradients.js';
import type { Contribution, Measured, Trainee } from './replica.js';
import { withholdWrites } from './variables.js';

/** Samples, a row for each: the model's inputs, then its targets, then any weights for each output. */
export type Rows = readonly (tf.Tensor | null)[];

export type Data = Parameters<LayersModel['fit']>[0];
type Layer = LayersModel['layers'][number];

interface Internals {
  readonly lossFunctions: readonly { name: string }[];
  readonly collectedTrainableWeights: LayersModel['weights'];
  readonly testFunction: (rows: Rows) => tf.Scalar[];
  history: History;
  getDedupedMetricsNames(): string[];
  checkTrainableWeightsConsistency(): void;
  makeTrainFunction(): (rows: Rows) => tf.Scalar[];
  makeTestFunction(): void;
  standardizeUserDataXY(x: Data, y: Data, checkBatchAxis: boolean, batchSize?: number): tf.Tensor[][];
  standardizeUserData(x: null, y: null, sampleWeight: null, classWeight: unknown): Promise<Rows[]>;
}

/** Settings that hold names, that do not change what a layer computes from its weights, or that loading fills in. */
const INCIDENTAL =
  /^(name|inboundNodes|inputLayers|outputLayers|seed|dtype|batchInputShape|inputLength|.*Initializer)$/;

export const countOf = (rows: Rows): number => rows[0]?.shape[0] ?? 0;

/** A Layers model as its last `compile` left it. */
export class CompiledModel implements Trainee {
  /** What callbacks see. A `Sequential` trains through a model inside it, which each `compile` replaces. */
  readonly model: LayersModel;
  readonly variables: readonly tf.Variable[];
  readonly #layers: readonly Layer[];
  readonly #internals: Internals;

  constructor(where: string, outer: LayersModel) {
    if (!outer.optimizer) throw new Error(`${where}: the model must be compiled first`);
    checkOptimizer(where, outer.optimizer);
    this.model = (outer as { model?: LayersModel }).model ?? outer;
    this.#layers = leavesOf(outer);
    this.#internals = this.model as unknown as Internals;
    this.variables = [...new Set(variablesOf(this.model.weights))];
  }

  get optimizer(): tf.Optimizer {
    return this.model.optimizer;
  }

  /** The names of the loss and the metrics in logs. */
  get labels(): string[] {
    return this.#internals.getDedupedMetricsNames();
  }

  describe(): string[] {
    const { inputs, metricsTensors } = this.model;
    const trained = this.#trained();
    return [
      `inputs of the shapes ${JSON.stringify(inputs.map(({ shape }) => shape.slice(1)))}`,
      ...this.#layers.map((layer, at) => `layer ${at} as ${describeLayer(layer)}`),
      `the losses [${this.#internals.lossFunctions.map(({ name }) => name).join(', ')}]`,
      `the metrics [${metricsTensors.map(([{ name }, output]) => `${name} of output ${output}`).join(', ')}]`,
      `compiled the weights [${trained.map((each) => this.variables.indexOf(each)).join(', ')}] for training`,
    ];
  }

  /** Does to the model what its own `fit` does before the first epoch. */
  begin(history: History): void {
    this.#internals.checkTrainableWeightsConsistency();
    this.#internals.history = history;
  }

  /** Checks inputs and targets as the model's own `fit` does, and gives tensors that are the caller's to dispose. */
  rowsOf(x: Data, y: Data, batchSize?: number): tf.Tensor[] {
    return tf.tidy(() => {
      const tensors = this.#internals.standardizeUserDataXY(x, y, false, batchSize).flat();
      return tensors.map((each) => tf.reshape(each, each.shape));
    });
  }

  /** A weight for each row and output. They are the caller's to dispose. */
  async weightsOf(rows: Rows, classWeight: ModelFitArgs['classWeight']): Promise<Rows> {
    if (classWeight == null || countOf(rows) === 0) return [];
    const targets = rows.slice(this.model.inputs.length);
    const checked = this.#with({ standardizeUserDataXY: () => [[], targets] });
    return (await checked.standardizeUserData(null, null, null, classWeight))[2];
  }

  /** Runs the model's own training function up to the update. */
  differentiate(rows: Rows): Contribution {
    let gradients: Contribution['gradients'] = new Map();
    const minimize = (loss: () => tf.Scalar, _returnCost: boolean, variables: tf.Variable[]) => {
      const found = gradientsOf(this.optimizer, loss, variables);
      gradients = found.gradients;
      return found.value;
    };
    const train = this.#with({ optimizer_: { minimize } }).makeTrainFunction();
    const { result: means, written } = withholdWrites(this.variables, () => consume(train(rows)));
    return { samples: countOf(rows), means, gradients, written };
  }

  update(gradients: ReadonlyMap<tf.Variable, tf.Tensor>): void {
    applyLocally(this.optimizer, this.#trained(), gradients);
  }

  test(rows: Rows): Measured {
    this.#internals.makeTestFunction();
    return { samples: countOf(rows), means: consume(this.#internals.testFunction(rows)) };
  }

  #trained(): tf.Variable[] {
    return variablesOf(this.#internals.collectedTrainableWeights);
  }

  /** The model with some members replaced, which leaves the real one alone. */
  #with(members: object): Internals {
    return Object.assign(Object.create(this.model), members);
  }
}

function variablesOf(weights: LayersModel['weights']): tf.Variable[] {
  return weights.map((weight) => weight.read() as tf.Variable);
}

function consume(scalars: tf.Scalar[]): number[] {
  const numbers = scalars.map((each) => each.dataSync()[0]);
  tf.dispose(scalars);
  return numbers;
}

function leavesOf(layer: Layer): Layer[] {
  return (layer as Partial<LayersModel>).layers?.flatMap(leavesOf) ?? [layer];
}

function describeLayer(layer: Layer): string {
  const name = layer.getClassName() ?? layer.constructor.name;
  try {
    const essential = (key: string, value: unknown) =>
      INCIDENTAL.test(key) ? undefined : (value ?? undefined);
    return `${name} ${JSON.stringify(layer.getConfig(), essential)}`;
  } catch {
    // A custom layer that is never saved need have no configuration.
    return name;
  }
}
