// An optimizer's state is read from its fields. Its `getWeights` and `setWeights` would not do: they are asynchronous,
// Adamax lacks them, and they round Adam's running products and leak the state that they replace.
import * as tf from '@tensorflow/tfjs-core';
import { assign, type Values } from './variables.js';

/** What an optimizer keeps for one variable, such as its momentum. */
interface Slot {
  readonly originalName: string;
  readonly variable: tf.Variable;
}

export interface OptimizerState {
  readonly iterations: number;
  readonly variables: Record<string, Values>;
  readonly slots: Record<string, { originalName: string; shape: number[]; values: Values }[]>;
}

function areSlots(field: unknown): field is Slot[] {
  return Array.isArray(field) && field.every((slot) => slot?.variable instanceof tf.Variable);
}

export function describeOptimizer(optimizer: tf.Optimizer): string {
  // One that is never saved need have neither.
  const name = optimizer.getClassName?.() ?? optimizer.constructor.name;
  return `the optimizer ${name} ${JSON.stringify(optimizer.getConfig?.() ?? {})}`;
}

export function readState(optimizer: tf.Optimizer): OptimizerState {
  const state: OptimizerState = { iterations: optimizer.iterations ?? 0, variables: {}, slots: {} };
  for (const [name, field] of Object.entries(optimizer)) {
    if (field instanceof tf.Variable) state.variables[name] = field.dataSync();
    if (!areSlots(field)) continue;
    state.slots[name] = field.map(({ originalName, variable }) => ({
      originalName,
      shape: variable.shape,
      values: variable.dataSync(),
    }));
  }
  return state;
}

export function writeState(optimizer: tf.Optimizer, { iterations, variables, slots }: OptimizerState): void {
  const fields = optimizer as unknown as Record<string, unknown>;
  const variableOf = (values: Values, shape?: number[]) =>
    tf.tidy(() => tf.variable(tf.tensor(values, shape), false));
  fields.iterations_ = iterations;
  for (const [name, values] of Object.entries(variables)) {
    const field = fields[name];
    if (field instanceof tf.Variable) assign(field, values);
  }
  for (const [name, list] of Object.entries(slots)) {
    const field = fields[name];
    if (!areSlots(field)) continue;
    for (const { variable } of field) variable.dispose();
    fields[name] = list.map(({ originalName, shape, values }) => ({
      originalName,
      variable: variableOf(values, shape),
    }));
  }
}
