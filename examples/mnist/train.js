// Learns to read handwritten digits by synchronous SGD: each rank takes its share of every batch, and all
// apply the average of their gradients.
//
//   npx allranks run -n 2 examples/mnist/train.js [--epochs 5] [--batch 96] [--bfloat16] [--save FILE]
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { DistributedSampler, GradientReducer, init } from 'allranks';
import { SingleBar } from 'cli-progress';
import { batchOf, heldOut, training } from './digits.js';
import { backpropagate, countRight, createParameters } from './network.js';

const LEARNING_RATE = 0.5;

const { values: flags } = parseArgs({
  options: {
    epochs: { type: 'string', default: '5' },
    batch: { type: 'string', default: '96' }, // of all ranks together
    bfloat16: { type: 'boolean' },
    save: { type: 'string' },
  },
});

const world = await init();
const { rank, size } = world;
const epochs = Number(flags.epochs);
const share = Number(flags.batch) / size;
if (!Number.isInteger(epochs) || epochs < 1) throw new RangeError('--epochs must be a whole number, from 1');
if (!Number.isInteger(share) || share < 1) throw new RangeError(`--batch must be a multiple of ${size}`);

// Each rank draws its own parameters, and the reducer replaces them with rank 0's.
const parameters = createParameters(rank);
const sampler = new DistributedSampler(training.length, world, { seed: 1 });
const reducer = await GradientReducer.create(world, parameters, {
  compression: flags.bfloat16 ? 'bfloat16' : 'none',
});

// A rank's output is a pipe, where the bar would print a new line each time. A carriage return redraws it.
const stream = { write: (text) => process.stderr.write(text.replace('\n', '\r')) };
const format = 'epoch {epoch} [{bar}] {value}/{total} steps, loss {loss}';
const bar = rank === 0 ? new SingleBar({ stream, format, noTTYOutput: true, notTTYSchedule: 200 }) : null;
bar?.start(epochs * Math.ceil(sampler.length / share), 0, { epoch: 1, loss: '?' });

for (let epoch = 0; epoch < epochs; epoch++) {
  const rate = LEARNING_RATE * (1 - epoch / epochs);
  for (const indices of sampler.batches(epoch, share)) {
    const batch = batchOf(training, indices);
    const loss = backpropagate(parameters, batch, (name, gradient) => reducer.submit(name, gradient));
    const gradients = await reducer.finish();
    for (const [name, { data }] of Object.entries(parameters)) descend(data, gradients[name], rate);
    bar?.increment({ epoch: epoch + 1, loss: loss.toFixed(3) });
  }
}
bar?.stop();

function descend(values, gradient, rate) {
  for (let index = 0; index < values.length; index++) values[index] -= rate * gradient[index];
}

// Not the sampler, which would count some digits twice to make the shares equal.
const mine = [...heldOut.keys()].filter((index) => index % size === rank);
const [right] = await world.allReduce(Int32Array.of(countRight(parameters, batchOf(heldOut, mine))));

const bytes = Buffer.concat(Object.values(parameters).map(({ data }) => new Uint8Array(data.slice().buffer)));
const hashes = await world.allGatherObject(createHash('sha256').update(bytes).digest('hex').slice(0, 16));

if (rank === 0) {
  const { steps, compute, packing, waiting } = reducer.times();
  const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(2)} s`;
  console.log(
    `\naccuracy ${((100 * right) / heldOut.length).toFixed(2)}% on ${heldOut.length} held-out digits`,
  );
  console.log(
    `${steps} steps in ${seconds(compute + packing + waiting)}: ` +
      `compute ${seconds(compute)}, packing ${seconds(packing)}, waiting ${seconds(waiting)}`,
  );
  console.log(`SHA-256 of each rank's weights: ${hashes.join(' ')}`);
  if (flags.save) writeFileSync(flags.save, bytes);
}
await world.close();
