// The two halves of an optimizer's `minimize`, each on this rank alone.
import type * as tf from '@tensorflow/tfjs-core';
import type { Values } from './variables.js';

export type NamedGradients = Parameters<tf.Optimizer['applyGradients']>[0];

const localUpdates = new WeakMap<tf.Optimizer, tf.Optimizer['applyGradients']>();

/** Remembers an optimizer's `applyGradients`, before that is first replaced by one that averages. */
export function keepLocalUpdate(optimizer: tf.Optimizer): void {
  if (!localUpdates.has(optimizer)) localUpdates.set(optimizer, optimizer.applyGradients);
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

/** @param variables - An optimizer finds its state for each by the place in this list. */
export function applyLocally(
  optimizer: tf.Optimizer,
  variables: readonly tf.Variable[],
  gradients: ReadonlyMap<tf.Variable, tf.Tensor>,
): void {
  const named = variables.map((each) => ({ name: each.name, tensor: gradients.get(each) as tf.Tensor }));
  (localUpdates.get(optimizer) ?? optimizer.applyGradients).call(optimizer, named);
}
