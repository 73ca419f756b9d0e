// Small models and data for the cases, and what compares them.
import assert from 'node:assert/strict';
import * as tf from '@tensorflow/tfjs';

const dense = (seed, options) =>
  tf.layers.dense({ kernelInitializer: tf.initializers.glorotUniform({ seed: seed + 1 }), ...options });

export function compile(model, optimizer = tf.train.adam(0.02)) {
  model.compile({ optimizer, loss: 'categoricalCrossentropy', metrics: ['accuracy'] });
  return model;
}

/** From 4 numbers to 3 classes. */
export function classifier(seed, { optimizer, normalise, units = 5, activation = 'tanh' } = {}) {
  const kernelRegularizer = tf.regularizers.l2({ l2: 0.01 });
  const layers = [
    dense(seed, { units, activation, inputShape: [4], kernelRegularizer }),
    ...(normalise ? [tf.layers.batchNormalization({ momentum: 0.5 })] : []),
    dense(seed + 50, { units: 3, activation: 'softmax' }),
  ];
  return compile(tf.sequential({ layers }), optimizer);
}

/** Two inputs and two outputs. */
export function forked(seed) {
  const inputs = [tf.input({ shape: [4] }), tf.input({ shape: [1] })];
  const hidden = dense(seed, { units: 4, activation: 'tanh' }).apply(tf.layers.concatenate().apply(inputs));
  const outputs = [
    dense(seed + 50, { units: 3, activation: 'softmax', name: 'kind' }).apply(hidden),
    dense(seed + 90, { units: 1, name: 'amount' }).apply(hidden),
  ];
  const model = tf.model({ inputs, outputs });
  const loss = ['categoricalCrossentropy', 'meanSquaredError'];
  model.compile({ optimizer: tf.train.momentum(0.05, 0.9), loss, metrics: { kind: 'accuracy' } });
  return model;
}

export const range = (start, count) => Array.from({ length: count }, (_, index) => start + index);

export const table = (ids, width, cell) =>
  tf.tensor2d(
    ids.flatMap((id) => range(0, width).map((column) => cell(id, column))),
    [ids.length, width],
  );

/** The classifier's inputs and targets for some numbered samples. */
export const samples = (ids) => [
  table(ids, 4, (id, column) => Math.sin(id * 1.7 + column * id) + (id % 3 === column ? 1 : 0)),
  table(ids, 3, (id, column) => (id % 3 === column ? 1 : 0)),
];

export const datasetOf = (batches) =>
  tf.data.generator(function* () {
    for (const ids of batches) {
      const [xs, ys] = samples(ids);
      yield { xs, ys };
    }
  });

export const batchesOf = (ids, size) =>
  range(0, Math.ceil(ids.length / size)).map((batch) => ids.slice(batch * size, (batch + 1) * size));

/** What one process takes in each step, given each rank's batches. */
export const unionOf = (byRank) =>
  range(0, Math.max(...byRank.map(({ length }) => length))).map((step) =>
    byRank.flatMap((batches) => batches[step] ?? []),
  );

export const numbersOf = (tensors) => tensors.flatMap((tensor) => [...tensor.dataSync()]);

/** Weights, then all that the optimizer would save. */
export async function stateOf(model) {
  const [iterations, ...slots] = (await model.optimizer.getWeights()).map(({ tensor }) => tensor);
  const numbers = numbersOf([...model.getWeights(), iterations, ...slots]);
  iterations.dispose();
  return numbers;
}

/** Compares numbers, or lists and records of them, up to rounding. */
export function assertClose(actual, expected, path = 'value') {
  if (typeof expected === 'number') {
    const isClose = Math.abs(actual - expected) <= 2e-5 * (1 + Math.abs(expected));
    return assert.ok(isClose, `${path} is ${actual}, not ${expected}`);
  }
  assert.deepEqual(Object.keys(actual), Object.keys(expected), `the keys of ${path}`);
  for (const key of Object.keys(expected)) assertClose(actual[key], expected[key], `${path}.${key}`);
}

/** To the bit. */
export async function assertSameOnAll(group, value) {
  for (const theirs of await group.allGatherObject(value)) assert.deepEqual(theirs, value);
}

/** Variables are left out, since optimizers make theirs in the first step. */
const liveTensors = () => tf.memory().numTensors - Object.keys(tf.engine().registeredVariables).length;

export async function withoutLeak(action) {
  const before = liveTensors();
  const result = await action();
  assert.equal(liveTensors() - before, 0, 'leaked tensors');
  return result;
}
