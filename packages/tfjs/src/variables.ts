import { createHash } from 'node:crypto';
import * as tf from '@tensorflow/tfjs-core';

/** The contents of a tensor, as they travel. */
export type Values = Float32Array | Int32Array | Uint8Array;

/** Such as `float32[784, 128]`. Names are left out, since TensorFlow.js numbers them by what was made before. */
export function describeVariable({ dtype, shape, trainable }: tf.Variable): string {
  return `${trainable ? 'trainable' : 'non-trainable'} ${dtype}[${shape.join(', ')}]`;
}

export function fingerprint(variable: tf.Variable): string {
  const values: Values | string[] = variable.dataSync();
  const bytes = ArrayBuffer.isView(values) ? values : JSON.stringify(values);
  return createHash('sha1').update(bytes).digest('hex').slice(0, 16);
}

/** The variable may keep the array. */
export function assign(variable: tf.Variable, values: Values): void {
  tf.tidy(() => variable.assign(tf.tensor(values, variable.shape, variable.dtype)));
}

/**
 * Runs an action in a scope of its own, and takes back what it has written to some variables, as batch normalisation
 * does in a forward pass. So a step that fails on any rank has changed nothing.
 */
export function withholdWrites<T>(
  variables: readonly tf.Variable[],
  action: () => T,
): { result: T; written: Map<tf.Variable, Values> } {
  const written = new Map<tf.Variable, Values>();
  let result!: T;
  tf.tidy(() => {
    // A reshape holds on to the data without a copy.
    const before = variables.map((each) => ({ id: each.dataId, value: tf.reshape(each, each.shape) }));
    try {
      result = action();
    } finally {
      for (const [index, variable] of variables.entries()) {
        if (variable.isDisposed || variable.dataId === before[index].id) continue;
        written.set(variable, variable.dataSync());
        variable.assign(before[index].value);
      }
    }
  });
  return { result, written };
}
