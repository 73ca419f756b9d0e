// Learns to read handwritten digits with TensorFlow.js: each rank takes its share of every batch, and all
// apply the average of their gradients.
//
//   npx allranks run -n 2 examples/mnist/train.js [--epochs 8] [--batch 800] [--save FILE]
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { DistributedSampler, init } from 'allranks';
import { distribute } from 'allranks/tfjs';
import { batchOf, heldOut, training } from './digits.js';
import { createModel } from './network.js';

const LEARNING_RATE = 0.015;

const { values: flags } = parseArgs({
  options: {
    epochs: { type: 'string', default: '8' },
    batch: { type: 'string', default: '800' }, // of all ranks together
    save: { type: 'string' },
  },
});

// Under Node.js, this backend computes on one thread.
if (!(await tf.setBackend('wasm'))) throw new Error('TensorFlow.js could not start its wasm backend');

const world = await init();
const { rank, size } = world;
const epochs = Number(flags.epochs);
const share = Number(flags.batch) / size;
if (!Number.isInteger(epochs) || epochs < 1) throw new RangeError('--epochs must be a whole number, from 1');
if (!Number.isInteger(share) || share < 1) throw new RangeError(`--batch must be a multiple of ${size}`);

const optimizer = tf.train.adam(LEARNING_RATE);
const model = createModel();
model.compile({ optimizer, loss: 'categoricalCrossentropy', metrics: ['accuracy'] });
await distribute(model, world);

// The ranks' batches together are those that one process would take.
const sampler = new DistributedSampler(training.length, world, { seed: 1 });
let batches = [];
const dataset = tf.data.generator(function* () {
  for (const indices of batches) yield batchOf(training, indices);
});

const start = performance.now();
await model.fitDataset(dataset, {
  epochs,
  callbacks: {
    onEpochBegin(epoch) {
      batches = sampler.batches(epoch, share);
      optimizer.learningRate = LEARNING_RATE * (1 - epoch / epochs);
    },
    onEpochEnd(epoch, logs) {
      if (rank === 0) console.log(`epoch ${epoch + 1} of ${epochs}: loss ${logs?.loss.toFixed(4)}`);
    },
  },
});
const seconds = (performance.now() - start) / 1000;

// Not the sampler, which would count some digits twice to make the shares equal.
const mine = [...heldOut.keys()].filter((index) => index % size === rank);
const { xs, ys } = batchOf(heldOut, mine);
const [, accuracy] = model.evaluate(xs, ys, { batchSize: share });
const [right] = await world.allReduce(Int32Array.of(Math.round(accuracy.arraySync() * mine.length)));

const bytes = Buffer.concat(model.getWeights().map((weight) => new Uint8Array(weight.dataSync().buffer)));
const hashes = await world.allGatherObject(createHash('sha256').update(bytes).digest('hex').slice(0, 16));

if (rank === 0) {
  console.log(`${optimizer.iterations} steps in ${seconds.toFixed(2)} s`);
  console.log(
    `accuracy ${((100 * right) / heldOut.length).toFixed(2)}% on ${heldOut.length} held-out digits`,
  );
  console.log(`SHA-256 of each rank's weights: ${hashes.join(' ')}`);
  if (flags.save) writeFileSync(flags.save, bytes);
}
await world.close();
