// Takes the package to import `distribute` from, and the packages of TensorFlow.js to use.
import { init } from 'allranks';

const [from, ...parts] = process.argv.slice(2);
const tf = {};
for (const part of parts) Object.assign(tf, await import(`@tensorflow/${part}`));
const { distribute, distributeOptimizer } = await import(from);

const world = await init({ timeout: 90_000 });
const target = 10 * world.rank;
const x = tf.variable(tf.scalar(world.rank));
// tfjs-core alone knows no gradients.
const loss = tf.customGrad((at) => ({
  value: tf.squaredDifference(at, target),
  gradFunc: () => tf.mul(2, tf.sub(x, target)),
}));
distributeOptimizer(tf.train.sgd(0.5), world).minimize(() => loss(x));
console.log(`minimize gives ${x.arraySync()}`);

if (tf.sequential) {
  const dense = tf.layers.dense({ units: 1, inputShape: [1], useBias: false, kernelInitializer: 'ones' });
  const model = tf.sequential({ layers: [dense] });
  model.compile({ optimizer: tf.train.sgd(0.5), loss: 'meanSquaredError' });
  await distribute(model, world);
  await model.fit(tf.tensor([1]), tf.tensor([target]));
  console.log(`fit gives ${model.getWeights()[0].dataSync()[0]}`);
}
await world.close();
