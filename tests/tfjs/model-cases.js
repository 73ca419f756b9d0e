// What three ranks do with `distribute`. Each export is a test. The expected values come from TensorFlow.js's own
// training of a twin, on the union of the ranks' batches.
import assert from 'node:assert/strict';
import { distribute } from '@allranks/tfjs';
import * as tf from '@tensorflow/tfjs';
import {
  assertClose,
  assertSameOnAll,
  batchesOf,
  classifier,
  compile,
  datasetOf,
  forked,
  numbersOf,
  range,
  samples,
  stateOf,
  table,
  unionOf,
  withoutLeak,
} from './models.js';

const SHARES = [range(0, 11), [], range(100, 5)];
const CLASS_WEIGHT = { 0: 1, 1: 2.5, 2: 0.5 };

async function assertTrainedAs(world, model, twin) {
  await assertSameOnAll(world, await stateOf(model));
  assertClose(await stateOf(model), await stateOf(twin));
}

/** Callbacks that note all they are told. */
function recorder(events) {
  const names = ['onTrainBegin', 'onEpochBegin', 'onBatchBegin', 'onBatchEnd', 'onEpochEnd', 'onTrainEnd'];
  const note = (name) => (index, logs) => void events.push({ [name]: logs ? { index, ...logs } : {} });
  return Object.fromEntries(names.map((name) => [name, note(name)]));
}

export async function fitOnUnevenSharesEqualsOneProcess({ world, rank }) {
  const [model, twin] = [await distribute(classifier(rank), world), classifier(0)];
  const held = [[], range(200, 7), range(300, 2)];
  const [events, expected] = [[], []];
  const common = { epochs: 3, initialEpoch: 1, classWeight: CLASS_WEIGHT };
  const [data, validationData] = [samples(SHARES[rank]), samples(held[rank])];
  const args = { ...common, batchSize: 4, shuffle: false, validationData, callbacks: recorder(events) };
  const { history, epoch, params } = await withoutLeak(() => model.fit(...data, args));

  const alone = await twin.fitDataset(datasetOf(unionOf(SHARES.map((ids) => batchesOf(ids, 4)))), {
    ...common,
    validationData: samples(held.flat()),
    callbacks: recorder(expected),
  });
  await assertTrainedAs(world, model, twin);
  await assertSameOnAll(world, { events, history, params });
  assertClose(events, expected);
  assertClose(history, alone.history);
  assert.deepEqual([epoch, params.samples, params.batchSize], [[1, 2], 16, 12]);
}

export async function fitSplitsShufflesAndTakesSeveralInputsAndOutputs({ world, rank }) {
  const [model, twin] = [await distribute(forked(rank), world), forked(0)];
  const dataOf = (ids) => {
    const [x, y] = samples(ids);
    return [[x, tf.tensor1d(ids.map(Math.cos))], { kind: y, amount: table(ids, 1, Math.sin) }];
  };
  const shares = [range(0, 8), range(20, 4), range(40, 12)];
  const args = { epochs: 2, batchSize: 32, validationSplit: 0.25 };
  const data = dataOf(shares[rank]);
  const { history } = await withoutLeak(() => model.fit(...data, args));

  const part = (from, to) => shares.flatMap((ids) => ids.slice(from * ids.length, to * ids.length));
  const alone = await twin.fit(...dataOf([...part(0, 0.75), ...part(0.75, 1)]), args);
  await assertTrainedAs(world, model, twin);
  assertClose(history, alone.history);
}

export async function fitDatasetOnUnevenDatasetsEqualsOneProcess({ world, rank }) {
  const [model, twin] = [await distribute(classifier(rank), world), classifier(0)];
  const byRank = [batchesOf(range(0, 3), 2), batchesOf(range(10, 17), 3), []];
  const held = [[range(50, 2)], [], [range(60, 3), range(70, 1)]];
  for (const more of [{ classWeight: CLASS_WEIGHT }, { batchesPerEpoch: 3 }]) {
    const argsOf = (batches) => ({ epochs: 2, validationData: datasetOf(batches), ...more });
    const { history } = await withoutLeak(() =>
      model.fitDataset(datasetOf(byRank[rank]), argsOf(held[rank])),
    );
    const alone = await twin.fitDataset(datasetOf(unionOf(byRank)), argsOf(held.flat()));
    await assertTrainedAs(world, model, twin);
    await assertSameOnAll(world, history);
    assertClose(history, alone.history);
  }
}

export async function trainOnBatchEqualsOneProcessAlsoWhenNotAwaited({ world, rank }) {
  const [model, twin] = [await distribute(classifier(rank), world), classifier(0)];
  const data = samples(SHARES[rank]);
  const results = await withoutLeak(() => Promise.all(range(0, 3).map(() => model.trainOnBatch(...data))));
  await assertSameOnAll(world, results);
  for (const result of results) assertClose(result, await twin.trainOnBatch(...samples(SHARES.flat())));
  await assertTrainedAs(world, model, twin);
}

export async function noDataOnAnyRankChangesNothing({ world, rank }) {
  const model = await distribute(classifier(rank), world);
  const before = await stateOf(model);
  assert.deepEqual((await model.fit(...samples([]), { epochs: 2 })).history, {});
  assert.deepEqual(await model.trainOnBatch(...samples([])), [Number.NaN, Number.NaN]);
  assert.deepEqual(await stateOf(model), before);
}

export async function batchNormalisationStaysInStep({ world, rank }) {
  const model = await distribute(classifier(rank, { normalise: true }), world);
  const statisticsAfter = async (one, ids) => {
    await one.trainOnBatch(...samples(ids));
    return one.nonTrainableWeights.map((weight) => numbersOf([weight.read()]));
  };
  const [mean, variance] = await statisticsAfter(model, SHARES[rank]);
  const [whole, first, last] = await Promise.all(
    [SHARES.flat(), SHARES[0], SHARES[2]].map((ids) =>
      statisticsAfter(classifier(0, { normalise: true }), ids),
    ),
  );
  assertClose(mean, whole[0]);
  assertClose(
    variance,
    first[1].map((value, at) => (11 * value + 5 * last[1][at]) / 16),
  );

  const data = samples(SHARES[rank]);
  await withoutLeak(() => model.fit(...data, { epochs: 2, batchSize: 3 }));
  await assertSameOnAll(world, await stateOf(model));
}

export async function everyOptimizerGoesOnFromTheStateOfRankZero({ world, rank }) {
  const { sgd, momentum, adam, adamax, adagrad, adadelta, rmsprop } = tf.train;
  const makers = [sgd, adam, adamax, adagrad, adadelta, (rate) => momentum(rate, 0.9)];
  for (const make of [...makers, (rate) => rmsprop(rate, 0.9, 0.5)]) {
    const [model, twin] = [rank, 0].map((seed) => classifier(seed, { optimizer: make(0.02) }));
    for (const _ of range(0, 2 - rank)) await model.trainOnBatch(...samples(range(rank, 4)));
    for (const _ of range(0, 2)) await twin.trainOnBatch(...samples(range(0, 4)));
    await distribute(model, world);
    await model.trainOnBatch(...samples(SHARES[rank]));
    await twin.trainOnBatch(...samples(SHARES.flat()));
    const variables = Object.keys(tf.engine().registeredVariables).length;
    await assertSameOnAll(world, [numbersOf(model.getWeights()), model.optimizer.iterations, variables]);
    assertClose(numbersOf(model.getWeights()), numbersOf(twin.getWeights()));
  }
}

export async function oneRankStopsAllAtTheSameStep({ world, rank }) {
  const model = await distribute(classifier(rank), world);
  const data = samples(SHARES[rank]);
  const onBatchEnd = () => {
    if (rank === 1 && model.optimizer.iterations === 8) model.stopTraining = true;
  };
  const stopped = await withoutLeak(() =>
    model.fit(...data, { epochs: 9, batchSize: 2, callbacks: { onBatchEnd } }),
  );
  assert.deepEqual([stopped.epoch, model.optimizer.iterations, model.stopTraining], [[0, 1], 8, true]);

  const callbacks = rank === 2 ? [tf.callbacks.earlyStopping({ minDelta: 100, patience: 2 })] : [];
  const early = await withoutLeak(() => model.fit(...data, { epochs: 9, validationData: data, callbacks }));
  assert.deepEqual(early.epoch, [0, 1, 2]);
  await assertSameOnAll(world, await stateOf(model));
}

export async function aRankThatStopsReadsNoFurtherBatch({ world, rank }) {
  const model = await distribute(classifier(rank), world);
  const stalling = tf.data.generator(function* () {
    const [xs, ys] = samples([rank]);
    yield { xs, ys };
    assert.notEqual(rank, 1, 'read on');
  });
  const onBatchEnd = () => {
    model.stopTraining = true;
  };
  const args = { epochs: 2, validationData: datasetOf([[7]]), callbacks: rank === 1 && { onBatchEnd } };
  const { history } = await withoutLeak(() => model.fitDataset(stalling, args));
  assert.deepEqual([Object.keys(history), history.loss.length], [['loss', 'acc'], 1]);
}

export async function aCollectiveThatOneCallbackMissesFailsTheGroup({ world, rank, failure }) {
  for (const throws of [true, false]) {
    const group = await world.newGroup(world.ranks);
    const model = await distribute(classifier(rank), group);
    const onEpochEnd = async () => {
      if (rank !== 0) await group.allGatherObject(null);
      else if (throws) throw new Error('out of luck');
    };
    const data = samples(SHARES[rank]);
    const { message } = await withoutLeak(() => failure(model.fit(...data, { callbacks: { onEpochEnd } })));
    assert.match(message, throws ? /out of luck/ : /rank 1 called allGatherObject without rank 0/);
    await world.barrier();
    await group.close();
  }
}

export async function namesInAWrappedModelMayDiffer({ world, rank }) {
  const inputs = tf.input({ shape: [2], name: `frame${rank}` });
  const layer = tf.model({ inputs, outputs: tf.layers.dense({ units: 3, name: `of${rank}` }).apply(inputs) });
  const model = compile(
    tf.sequential({ layers: [tf.layers.timeDistributed({ layer, inputShape: [4, 2] })] }),
  );
  await assertSameOnAll(world, await stateOf(await distribute(model, world)));
}

export async function callbacksMayUseTheGroupAndGetTensorsAsEver({ world, rank }) {
  const model = await distribute(classifier(rank), world);
  const seen = [];
  class Gatherer extends tf.Callback {
    async onEpochEnd(_, logs) {
      this.best = this.best?.arraySync() < logs.loss.arraySync() ? this.best : logs.loss;
      seen.push(await world.allGatherObject(logs.loss.arraySync()));
      await assert.rejects(model.fit(...data), /another fit\(\) call/);
    }
  }
  const data = samples(SHARES[rank]);
  const { history } = await withoutLeak(() => model.fit(...data, { epochs: 2, callbacks: new Gatherer() }));
  assert.deepEqual(
    seen,
    history.loss.map((loss) => [loss, loss, loss]),
  );
}

export async function whatOneRankThrowsEndsTheCallOnAll({ world, rank, failure }) {
  const model = await distribute(classifier(rank, { normalise: true }), world);
  const [good, wide] = [samples(range(rank * 10, 6)), table(range(0, 6), 7, Math.max)];
  const fail = () => {
    if (rank === 1) throw new Error('out of luck');
  };
  const failing = tf.data.generator(function* () {
    yield { xs: good[0].clone(), ys: good[1].clone() };
    fail();
  });
  const malformed = tf.data.generator(function* () {
    yield { xs: good[0].clone(), ys: rank === 1 ? good[1].slice(1) : good[1].clone() };
  });
  const x = rank === 1 ? wide : good[0];
  const attempts = [
    ...Object.keys(recorder()).map((name) => [
      () => model.fit(...good, { callbacks: { [name]: fail } }),
      /luck/,
    ]),
    [() => model.fitDataset(failing, { epochs: 1 }), /luck/],
    [() => model.fitDataset(datasetOf([[1, 2]]), { epochs: 1, validationData: failing }), /luck/],
    [() => model.fitDataset(malformed, { epochs: 1 }), /equally many rows, but have 6, 5/],
    [() => model.fit(x, good[1]), /each with shape \[7\]/],
    [() => model.fit(...good, { batchSize: rank === 1 ? 0 : 2 }), /batchSize must be a whole number/],
    [() => model.trainOnBatch(x, good[1]), /each with shape \[7\]/],
    [() => distribute(rank === 1 ? tf.sequential() : model, world), /must be compiled/],
  ];
  for (const [attempt, words] of attempts) {
    const { code, ranks, message } = await withoutLeak(() => failure(attempt));
    assert.match(message, words);
    if (rank !== 1) assert.deepEqual([code, ranks], ['ERR_DIST_TRAINING_FAILED', [1]]);
    await assertSameOnAll(world, await stateOf(model));
  }
  assert.equal((await model.fit(...good)).history.loss.length, 1);
  await assert.rejects(distribute({}, world), /model must be a Layers model/);
  await assert.rejects(distribute(model), /group must be a ProcessGroup/);
}

export async function ranksThatDifferAreToldHow({ world, rank, failure }) {
  const odd = rank === 2;
  const model = await distribute(classifier(rank), world);
  const other = await distribute(classifier(rank), world);
  const data = samples(SHARES[rank]);
  const built = (options) => distribute(classifier(0, odd ? options : {}), world);
  const frozen = classifier(0);
  frozen.layers[0].trainable = !odd;
  const onBatchEnd = () => {
    if (odd) other.optimizer.learningRate = 0.5;
  };
  const attempts = [
    [() => built({ units: 6 }), /rank 2 has layer 0 as Dense \{"units":6.* where rank 0 has .*"units":5/],
    [() => built({ activation: 'relu' }), /"relu"/],
    [() => built({ optimizer: tf.train.adam(0.5) }), /the optimizer Adam \{"learningRate":0.5/],
    [() => distribute(compile(frozen), world), /"trainable":false/],
    [() => model.fit(...data, { epochs: odd ? 3 : 2 }), /rank 2 has epochs 3 where rank 0 has epochs 2/],
    [() => model.fit(...data, { validationSplit: odd ? 0.5 : 0 }), /no validation data/],
    [() => model.fit(...data, { classWeight: odd ? CLASS_WEIGHT : undefined }), /classWeight/],
    [() => model[odd ? 'trainOnBatch' : 'fit'](...data), /called trainOnBatch/],
    [() => (odd ? other : model).fit(...data), /called fit on the replica/],
    [() => other.fit(...data, { batchSize: 2, callbacks: { onBatchEnd } }), /"learningRate":0.5/],
  ];
  for (const [attempt, words] of attempts) {
    const { code, ranks, message } = await failure(attempt);
    assert.deepEqual([code, ranks], ['ERR_DIST_MISMATCH', [2]]);
    assert.match(message, words);
  }

  await model.fit(...data, { epochs: 3 });
  if (odd) model.setWeights(classifier(7).getWeights());
  assert.match((await failure(model.trainOnBatch(...data))).message, /weight 0 .*drifted apart/);
  await (await distribute(model, world)).trainOnBatch(...data);
  await assertSameOnAll(world, await stateOf(model));
}

export async function freezingCompilingSavingAndDisposingStillWork({ world, rank }) {
  const twin = classifier(0);
  let saved;
  const keep = tf.io.withSaveHandler((artifacts) => {
    saved = artifacts;
    return {};
  });
  await twin.save(keep);
  const variables = Object.keys(tf.engine().registeredVariables).length;
  const model = rank === 0 ? compile(await tf.loadLayersModel(tf.io.fromMemory(saved))) : classifier(rank);
  await distribute(model, world);
  model.optimizer.dispose();

  for (const [each, ids] of [
    [model, SHARES[rank]],
    [twin, SHARES.flat()],
  ]) {
    each.layers[0].trainable = false;
    await compile(each, 'sgd').fit(...samples(ids), { epochs: 2 });
  }
  await assertTrainedAs(world, model, twin);
  if (rank === 1) {
    await model.save(keep, { includeOptimizer: true });
    assert.deepEqual([...new Float32Array(saved.weightData)].slice(0, 43), numbersOf(model.getWeights()));
    const data = samples(range(0, 5));
    assertClose(numbersOf(model.evaluate(...data)), numbersOf(twin.evaluate(...data)));
  }
  model.dispose();
  assert.equal(Object.keys(tf.engine().registeredVariables).length, variables);
}
