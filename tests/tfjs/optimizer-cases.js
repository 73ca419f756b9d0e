// What three ranks do with `distributeOptimizer`. Each export is a test.
import assert from 'node:assert/strict';
import { distribute, distributeOptimizer } from '@allranks/tfjs';
import * as tf from '@tensorflow/tfjs';
import {
  assertClose,
  assertSameOnAll,
  classifier,
  numbersOf,
  range,
  samples,
  stateOf,
  withoutLeak,
} from './models.js';

const canBlock = (world) => !['net', 'gloo'].includes(world.backend);
const minimizeOf = (world, optimizer) => (canBlock(world) ? optimizer.minimize : optimizer.minimizeAsync);
const variablesOf = (model) => model.trainableWeights.map((weight) => weight.read());
const lossOf =
  (model, [x, y]) =>
  () =>
    tf.losses.meanSquaredError(y, model.apply(x, { training: true }));

export async function minimizeEqualsOneProcess({ world, rank }) {
  for (const isListed of [true, false]) {
    tf.disposeVariables();
    const [model, twin] = [classifier(rank), classifier(0)];
    const minimize = minimizeOf(world, distributeOptimizer(model.optimizer, world));
    const loss = lossOf(model, samples(range(rank * 4, 4)));
    for (const _ of range(0, 3)) {
      const cost = await withoutLeak(async () => {
        const scalar = await minimize(loss, true, isListed ? variablesOf(model) : undefined);
        const value = scalar.arraySync();
        scalar.dispose();
        return value;
      });
      await assertSameOnAll(world, cost);
      assertClose(cost, twin.optimizer.minimize(lossOf(twin, samples(range(0, 12))), true).arraySync());
    }
    await assertSameOnAll(world, await stateOf(model));
    assertClose(await stateOf(model), await stateOf(twin));
  }
}

export async function whatTheLossWritesStaysInStep({ world, rank }) {
  const model = classifier(rank, { normalise: true });
  const count = tf.variable(tf.scalar(2 ** 30 + rank, 'int32'), false);
  const loss = lossOf(model, samples(range(rank * 4, 4)));
  const counting = () => {
    count.assign(tf.scalar(count.arraySync() + 1, 'int32'));
    return loss();
  };
  const minimize = minimizeOf(world, distributeOptimizer(model.optimizer, world));
  for (const _ of range(0, 2))
    assert.equal(await withoutLeak(() => minimize(counting, false, variablesOf(model))), null);
  await assertSameOnAll(world, await stateOf(model));
  assert.notDeepEqual(numbersOf([model.nonTrainableWeights[0].read()]), [0, 0, 0, 0, 0]);
  assert.equal(count.arraySync(), 2 ** 30 + 2);
}

export async function aGradientThatSomeRanksLackCountsAsZero({ world, rank }) {
  const variables = [1, 2, 3].map((value) => tf.variable(tf.scalar(value)));
  const minimize = minimizeOf(world, distributeOptimizer(tf.train.sgd(1), world));
  await minimize(() => variables[rank === 0 ? 0 : 1].mul(3), false, variables);
  assertClose(numbersOf(variables), [0, 0, 3]);
}

export async function variablesOfOneShapeAreNotMixedUp({ world, rank, failure }) {
  const [a, b] = [1, 100].map((value) => tf.variable(tf.scalar(value)));
  const minimize = minimizeOf(world, distributeOptimizer(tf.train.sgd(1), world));
  await minimize(() => a.add(b), false, [a, b]);
  const own = rank === 2 ? b : a;
  const { message } = await failure(() => minimize(() => own.square(), false, [own]));
  assert.match(message, /rank 2 has weight 0 .*variable 1 of earlier steps.* where rank 0 .*variable 0/);
  assertClose(numbersOf([a, b]), [0, 99]);
}

export async function anOptimizerMayOverrideApplyGradientsButNotMinimize({ world, rank }) {
  class Clipping extends tf.SGDOptimizer {
    applyGradients(byName) {
      const clipped = Object.entries(byName).map(([name, each]) => [name, each.clipByValue(-2, 2)]);
      super.applyGradients(Object.fromEntries(clipped));
    }
  }
  tf.disposeVariables();
  const x = tf.variable(tf.scalar(9));
  const optimizer = distributeOptimizer(new Clipping(1), world);
  await minimizeOf(world, optimizer)(() => x.mul(rank * 3));
  if (canBlock(world)) optimizer.applyGradients({ [x.name]: tf.scalar(rank * 3) });
  assertClose(x.arraySync(), canBlock(world) ? 5 : 7);

  class Whole extends tf.SGDOptimizer {
    minimize() {}
  }
  assert.throws(() => distributeOptimizer(new Whole(1), world), /overrides minimize/);
  await assert.rejects(distribute(classifier(0, { optimizer: new Whole(1) }), world), /overrides minimize/);
}

export async function aLossThatThrowsOnOneRankFailsTheStepOnAll({ world, rank, failure }) {
  const x = tf.variable(tf.scalar(rank + 5));
  const minimize = minimizeOf(world, distributeOptimizer(tf.train.sgd(1), world));
  const loss = () => (rank === 2 ? assert.fail('out of luck') : x.square());
  const { code, message } = await withoutLeak(() => failure(() => minimize(loss, false, [x])));
  assert.match(message, /out of luck/);
  assert.equal(code, rank === 2 ? 'ERR_ASSERTION' : 'ERR_DIST_TRAINING_FAILED');
  const more = tf.variable(tf.zeros([2]));
  const differing = await failure(() => minimize(() => x.square(), false, rank === 1 ? [x, more] : [x]));
  assert.match(
    differing.message,
    /rank 1 has weight 1 as trainable float32\[2\] where rank 0 has nothing more/,
  );
  await minimize(() => x.mul(rank), false, [x]);
  assertClose(x.arraySync(), 4);
}

export async function blockingCallsAverageOrAreRefusedBeforeSending({ world, rank, failure }) {
  const x = tf.variable(tf.scalar(rank + 5));
  const optimizer = distributeOptimizer(distributeOptimizer(tf.train.sgd(1), world), world);
  const apply = () => optimizer.applyGradients({ [x.name]: tf.scalar(rank) });
  const pending = optimizer.minimizeAsync(() => x.mul(rank), false, [x]);
  assert.equal((await failure(apply)).code, 'ERR_DIST_PENDING');
  await pending;
  if (canBlock(world)) {
    tf.tidy(apply);
  } else if (rank === 1) {
    const { code, message } = await failure(() => optimizer.minimize(() => x.square()));
    assert.deepEqual([code, /minimizeAsync/.test(message)], ['ERR_DIST_UNSUPPORTED', true]);
  }
  await assertSameOnAll(world, x.arraySync());
  assertClose(x.arraySync(), canBlock(world) ? 3 : 4);
}

export async function aDistributedModelMayHaveADistributedOptimizer({ world, rank }) {
  const [model, twin] = [classifier(rank), classifier(0)];
  distributeOptimizer(model.optimizer, world);
  await (await distribute(model, world)).trainOnBatch(...samples(range(rank * 4, 4)));
  await twin.trainOnBatch(...samples(range(0, 12)));
  assertClose(await stateOf(model), await stateOf(twin));
}

export async function anOptimizerThatMakesReplicasDriftIsFoundOut({ world, rank, failure }) {
  for (const [from, steps] of [
    [0, 1],
    [5, 101],
  ]) {
    const x = tf.variable(tf.scalar(1));
    const optimizer = tf.train.sgd(0.01);
    const apply = optimizer.applyGradients.bind(optimizer);
    optimizer.applyGradients = (gradients) => {
      if (rank === 1 && optimizer.iterations === from) x.assign(x.add(1));
      apply(gradients);
    };
    const minimize = minimizeOf(world, distributeOptimizer(optimizer, world));
    const { message } = await failure(async () => {
      for (const _ of range(0, 200)) await minimize(() => x.square(), false, [x]);
    });
    assert.match(message, /rank 1 has the hash .* drifted apart/);
    assert.equal(optimizer.iterations, steps);
  }
}
