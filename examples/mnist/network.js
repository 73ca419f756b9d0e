// A Layers model that knows nothing of ranks. Its first layers look at each 7 x 7 patch of a digit with the same
// weights, like a convolution, which the wasm backend cannot train. So it computes much and has little to send.
import * as tf from '@tensorflow/tfjs';
import { CLASSES, PIXELS, SIDE } from './digits.js';

const PATCH = 7;
const ACROSS = SIDE / PATCH;

export function createModel() {
  let seed = 0;
  const dense = (units, activation) =>
    tf.layers.dense({ units, activation, kernelInitializer: tf.initializers.heUniform({ seed: ++seed }) });
  return tf.sequential({
    layers: [
      tf.layers.reshape({ inputShape: [PIXELS], targetShape: [ACROSS, PATCH, ACROSS, PATCH] }),
      tf.layers.permute({ dims: [1, 3, 2, 4] }),
      tf.layers.reshape({ targetShape: [ACROSS * ACROSS, PATCH * PATCH] }),
      dense(64, 'relu'),
      dense(32, 'relu'),
      tf.layers.flatten(),
      dense(64, 'relu'),
      dense(CLASSES, 'softmax'),
    ],
  });
}
