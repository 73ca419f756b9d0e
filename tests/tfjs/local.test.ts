import { runLocal } from '@allranks/collectives';
import { distribute, distributeOptimizer } from '@allranks/tfjs';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { assertClose, numbersOf, range, table, withoutLeak } from './models.js';

/** Layers with weights that are nested, shared between steps or looked up. */
function createModel() {
  const layer = tf.layers.lstm({ units: 2, returnSequences: true });
  const layers = [
    tf.layers.embedding({ inputDim: 7, outputDim: 3, inputLength: 4 }),
    tf.layers.bidirectional({ layer }),
    tf.sequential({ layers: [tf.layers.conv1d({ filters: 2, kernelSize: 2, inputShape: [4, 4] })] }),
    tf.layers.flatten(),
    tf.layers.dense({ units: 3, activation: 'softmax' }),
  ];
  const model = tf.sequential({ layers });
  model.compile({ optimizer: tf.train.momentum(0.1, 0.9), loss: 'sparseCategoricalCrossentropy' });
  return model;
}

const dataOf = (ids) => [
  table(ids, 4, (id, column) => (id * column + id) % 7),
  table(ids, 1, (id) => id % 3),
];

test('ranks in one thread train as one process does', async () => {
  const [twin, ...models] = range(0, 4).map(createModel);
  twin.setWeights(models[0].getWeights());
  const shares = [range(0, 5), range(5, 2), []].map(dataOf);
  const histories = await withoutLeak(() =>
    runLocal(3, async (group) => {
      const model = await distribute(models[group.rank], group);
      return (await model.fit(...shares[group.rank], { epochs: 2 })).history;
    }),
  );
  const { history } = await twin.fit(...dataOf(range(0, 7)), { epochs: 2 });
  const weights = models.map((model) => numbersOf(model.getWeights()));
  expect([histories, weights]).toEqual([Array(3).fill(histories[0]), Array(3).fill(weights[0])]);
  assertClose([histories[0], weights[0]], [history, numbersOf(twin.getWeights())]);
});

test('ranks in one thread minimize their own variables', async () => {
  const values = await runLocal(3, async (group) => {
    const x = tf.variable(tf.scalar(7 + group.rank));
    const optimizer = distributeOptimizer(tf.train.sgd(0.25), group);
    await optimizer.minimizeAsync(() => tf.squaredDifference(x, group.rank), false, [x]);
    return x.arraySync();
  });
  assertClose(values, [4, 4, 4]);
});
