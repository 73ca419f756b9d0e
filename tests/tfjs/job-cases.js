// What ranks do to set a job up, and the cases that need one of their own.
import assert from 'node:assert/strict';
import { distribute } from '@allranks/tfjs';
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { assertSameOnAll, classifier, range, samples, stateOf, withoutLeak } from './models.js';

export async function useBackend(_, name) {
  assert.ok(await tf.setBackend(name));
}

export async function distributeOnDifferentBackends({ world, rank, failure }) {
  const usual = tf.getBackend();
  await tf.setBackend(rank === 0 ? 'cpu' : 'wasm');
  const error = await failure(distribute(classifier(0), world));
  await tf.setBackend(usual);
  return error;
}

/** Rank 0 dies in its third step, and the others go on without it. */
export async function outliveRankZero({ world, rank, failure }) {
  const model = await distribute(classifier(rank, { normalise: true }), world);
  const data = samples(range(rank * 20, 12));
  const onBatchBegin = (batch) => rank === 0 && batch === 2 && process.kill(process.pid, 'SIGKILL');
  const args = { batchSize: 3, validationSplit: 0.25 };
  const error = await withoutLeak(() =>
    failure(model.fit(...data, { ...args, callbacks: { onBatchBegin } })),
  );
  const survivors = await world.shrink();
  await withoutLeak(async () => (await distribute(model, survivors)).fit(...data, args));
  await assertSameOnAll(survivors, await stateOf(model));
  return { ...error, steps: model.optimizer.iterations };
}

/** Trains under `runElastic` until it has had two epochs, of one step each, on two ranks. */
export async function trainUntilGrown({ rank, allranks }, late) {
  await tf.ready();
  const model = classifier(rank, { normalise: true });
  const data = samples(range(rank * 10, 8));
  const train = async ({ group, state, commit }) => {
    const onEpochEnd = async (epoch) => {
      state.epoch = epoch + 1;
      model.stopTraining = group.size === 2 && ++state.together === 2;
      await commit();
    };
    await distribute(model, group);
    await model.fit(...data, { epochs: Infinity, initialEpoch: state.epoch, callbacks: { onEpochEnd } });
    assert.equal(model.optimizer.iterations, state.epoch);
    return stateOf(model);
  };
  return withoutLeak(() => allranks.runElastic({ state: { epoch: 0, together: 0 }, late }, train));
}
