// The two halves of an optimizer's `minimize`, each on this rank alone.
import type * as tf from '@tensorflow/tfjs-core';
import type { Values } from './variables.js';

export type NamedGradients = Parameters<tf.Optimizer['applyGradients']>[0];

const localUpdates = new WeakMap<tf.Optimizer, tf.Optimizer['applyGradients']>();

/** Remembers an optimizer's `applyGradients`, before that is first replaced by one that averages. */
export function keepLocalUpdate(optimizer: tf.Optimizer): void {
  if (!localUpdates.has(optimizer)) localUpdates.set(optimizer, optimizer.applyGradients);
}

/** A `minimize` of the user's would never be called, and what it adds, such as clipping, would be lost unseen. */
export function checkOptimizer(where: string, optimizer: tf.Optimizer): void {
  if (localUpdates.has(optimizer)) return;
  let definitions = 0;
  for (let each = optimizer; each; each = Object.getPrototypeOf(each)) {
    if (Object.hasOwn(each, 'minimize')) definitions++;
  }
  if (definitions < 2) return;
  throw new TypeError(
    `${where}: the optimizer overrides minimize, which cannot be split to average the gradients. Override applyGradients instead`,
  );
}

/** Call it in a scope, which disposes its tensors. */
export function gradientsOf(
  optimizer: tf.Optimizer,
  loss: () => tf.Scalar,
  variables: readonly tf.Variable[],
): { value: tf.Scalar; gradients: Map<tf.Variable, Values> } {
  const { value, grads } = optimizer.computeGradients(loss, [...variables]);
  const reached = variables.filter(({ name }) => grads[name]);
  return { value, gradients: new Map(reached.map((each) => [each, grads[each.name].dataSync()])) };
}

/**
 * @param variables - An optimizer finds its state for each by the place in this list.
 * @param byName - Whether TensorFlow.js would give a record here. An optimizer of the user's may take only one form.
 */
export function applyLocally(
  optimizer: tf.Optimizer,
  variables: readonly tf.Variable[],
  gradients: ReadonlyMap<tf.Variable, tf.Tensor>,
  byName = false,
): void {
  const list = variables.map((each) => ({ name: each.name, tensor: gradients.get(each) as tf.Tensor }));
  const named = byName ? Object.fromEntries(list.map(({ name, tensor }) => [name, tensor])) : list;
  (localUpdates.get(optimizer) ?? optimizer.applyGradients).call(optimizer, named);
}
