import type { FloatArray } from './parameters.js';

const single = new Float32Array(1);
const bits = new Uint32Array(single.buffer);
const QUIET_NAN = 0x7fc0;

/** Rounds each value to the nearest bfloat16, ties to even. */
export function narrow(values: FloatArray, halves: Uint16Array): void {
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    single[0] = value;
    // Rounding could carry a NaN's payload into infinity or zero.
    halves[index] = Number.isNaN(value) ? QUIET_NAN : (bits[0] + 0x7fff + ((bits[0] >>> 16) & 1)) >>> 16;
  }
}

/** Reads bfloat16 values, exactly. */
export function widen(halves: Uint16Array, values: FloatArray): void {
  for (let index = 0; index < halves.length; index++) {
    bits[0] = halves[index] << 16;
    values[index] = single[0];
  }
}
