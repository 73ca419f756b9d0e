// A 784-128-10 network on TensorFlow.js. It knows nothing of ranks.
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-wasm';
import { CLASSES, PIXELS } from './digits.js';

const HIDDEN = 128;

if (!(await tf.setBackend('wasm'))) throw new Error('TensorFlow.js could not start its wasm backend');

function weights(inputs, outputs, seed) {
  const shape = [inputs, outputs];
  const limit = Math.sqrt(6 / (inputs + outputs));
  return { shape, data: tf.randomUniform(shape, -limit, limit, 'float32', seed).dataSync() };
}

const biases = (outputs) => ({ shape: [outputs], data: new Float32Array(outputs) });

/** Random parameters, in the order of the forward pass. */
export function createParameters(seed) {
  return {
    w1: weights(PIXELS, HIDDEN, 2 * seed + 1),
    b1: biases(HIDDEN),
    w2: weights(HIDDEN, CLASSES, 2 * seed + 2),
    b2: biases(CLASSES),
  };
}

function forward(parameters, { images, labels, rows }) {
  const [w1, b1, w2, b2] = Object.values(parameters).map(({ data, shape }) => tf.tensor(data, shape));
  const x = tf.tensor(images, [rows, PIXELS]);
  const hidden = tf.fused.matMul({ a: x, b: w1, bias: b1, activation: 'relu' });
  const odds = tf.softmax(tf.fused.matMul({ a: hidden, b: w2, bias: b2 }));
  return { x, hidden, odds, w2, y: tf.tensor(labels, [rows, CLASSES]) };
}

/** Gives a batch's mean cross-entropy, and hands each of its gradients over as soon as that is known. */
export function backpropagate(parameters, batch, onGradient) {
  return tf.tidy(() => {
    const { x, hidden, odds, w2, y } = forward(parameters, batch);
    const atOutput = tf.div(tf.sub(odds, y), batch.rows);
    onGradient('b2', tf.sum(atOutput, 0).dataSync());
    onGradient('w2', tf.matMul(tf.transpose(hidden), atOutput).dataSync());
    const atHidden = tf.mul(tf.matMul(atOutput, tf.transpose(w2)), tf.step(hidden));
    onGradient('b1', tf.sum(atHidden, 0).dataSync());
    onGradient('w1', tf.matMul(tf.transpose(x), atHidden).dataSync());
    return -tf.mean(tf.log(tf.sum(tf.mul(odds, y), 1))).dataSync()[0];
  });
}

/** How many digits of a batch the network reads rightly. */
export function countRight(parameters, batch) {
  return tf.tidy(() => {
    const { odds, y } = forward(parameters, batch);
    const [guesses, truths] = [odds, y].map((each) => tf.argMax(each, 1).dataSync());
    return guesses.filter((guess, row) => guess === truths[row]).length;
  });
}
