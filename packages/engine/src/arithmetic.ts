import { COMBINERS, type Combiner, ELEMENT_TYPES, type ElementType, loadAddon } from '@allranks/core';
import { VERSION } from './version.js';

/** The functions of binding/arithmetic.cc. Types and combiners are their positions in core's lists. */
interface Arithmetic {
  combine(type: number, combiner: number, target: Uint8Array, operand: Uint8Array): void;
  divide(type: number, target: Uint8Array, divisor: number): void;
}

let arithmetic: Arithmetic | undefined;

/**
 * Combines each element of `target` with that of `operand`, with the bits of `combineElements` and the speed of the
 * engine's kernels. It is for backends that move the bytes themselves. The arrays are equally long, need no
 * alignment, and are the same or disjoint.
 *
 * @param operand - Elements, or for a `quotient` one whole divisor from 1 up.
 * @throws `DistBackendError` if the engine's addon cannot be loaded, `TypeError` if the operation has no meaning for
 * the type, `RangeError` if a length or the divisor is wrong.
 * @example
 * ```ts
 * const sum = new Uint8Array(Float32Array.of(1, 2).buffer);
 * combineInPlace('float32', 'sum', sum, new Uint8Array(Float32Array.of(3, 4).buffer));
 * ```
 */
export function combineInPlace(
  type: ElementType,
  operation: Combiner | 'quotient',
  target: Uint8Array,
  operand: Uint8Array | number,
): void {
  arithmetic ??= loadAddon<Arithmetic>(import.meta.url, 'engine', VERSION);
  const position = ELEMENT_TYPES.indexOf(type);
  if (operation !== 'quotient') {
    arithmetic.combine(position, COMBINERS.indexOf(operation), target, operand as Uint8Array);
  } else if (typeof operand === 'number' && Number.isSafeInteger(operand) && operand > 0) {
    arithmetic.divide(position, target, operand);
  } else {
    throw new RangeError('The divisor must be a whole number from 1 up');
  }
}
