// The arithmetic of reductions, with the same bits as the engine's: see `Combiner`.

import { COMBINERS, type Combiner, ELEMENT_SIZES, ELEMENT_TYPES, type ElementType } from '../../elements.js';
import { checkBytes, checkInteger } from '../arguments.js';
import { blockMethod, isInteger, type Operation } from './blocks.js';

/** Throws unless the operation has a meaning for the type, and for the number on the right, if there is one. */
export function checkOperation(type: ElementType, operation: Operation, scalar?: number): void {
  const known = ELEMENT_TYPES.includes(type) && (operation === 'quotient' || COMBINERS.includes(operation));
  const orders = operation === 'min' || operation === 'max';
  if (!known || (orders && type.startsWith('complex')) || (operation.startsWith('b') && !isInteger(type))) {
    throw new TypeError(`Cannot combine ${type} with ${operation}`);
  }
  if (operation === 'quotient') checkInteger('divisor', scalar, 1);
  else if (scalar !== undefined && isInteger(type)) checkInteger('factor', scalar, Number.MIN_SAFE_INTEGER);
}

/** {@link combineElements} for one type and operation, with no checks. */
export type Kernel = (target: Uint8Array, left: Uint8Array, right: Uint8Array | number) => void;

/** @param scales - Whether the right side is one number. */
export function kernelOf(type: ElementType, operation: Operation, scales: boolean): Kernel {
  const [codec, loop] = blockMethod(type, operation, scales);
  const { size, blockSize } = codec;
  const exact = isInteger(type) || size === 8;
  return (target, left, right) => {
    const { length } = left;
    if (typeof right === 'number')
      codec.fillRight(exact ? right : Math.fround(right), Math.min(length, blockSize) / size);
    for (let start = 0; start < length; start += blockSize) {
      const end = Math.min(start + blockSize, length);
      const count = (end - start) / size;
      codec.loadLeft(length > blockSize ? left.subarray(start, end) : left);
      if (typeof right !== 'number') codec.loadRight(length > blockSize ? right.subarray(start, end) : right);
      loop(count);
      const results = codec.results(count);
      target.set(end - start < results.length ? results.subarray(0, end - start) : results, start);
    }
  };
}

/**
 * Sets each element of `target` to that of `left` combined with that of `right`, with the same bits as the
 * executors give. It is for backends that reduce by themselves. The arrays are equally long and need no
 * alignment, and `target` is the same as an input or disjoint from it.
 *
 * @param right - Elements, or for a `product` one factor for all, which is whole for an integer type. A
 * `quotient` takes one whole divisor from 1 up, and rounds integers toward zero. A number scales both parts
 * of a complex element.
 * @throws `TypeError` if the operation has no meaning for the type, `RangeError` if a length or number is wrong.
 * @example
 * ```ts
 * const sum = new Uint8Array(Float32Array.of(1, 2).buffer);
 * combineElements('float32', 'sum', sum, sum, new Uint8Array(Float32Array.of(3, 4).buffer));
 * combineElements('float32', 'quotient', sum, sum, 2); // 2, 3
 * ```
 */
export function combineElements(
  type: ElementType,
  operation: Combiner | 'quotient',
  target: Uint8Array,
  left: Uint8Array,
  right: Uint8Array | number,
): void {
  const scales = operation === 'quotient' || (operation === 'product' && typeof right === 'number');
  checkOperation(type, operation, scales ? (right as number) : undefined);
  for (const bytes of scales ? [target, left] : [target, left, right]) {
    checkBytes('Each array', bytes);
    if (bytes.length !== target.length || bytes.length % ELEMENT_SIZES[type] !== 0) {
      throw new RangeError(
        `The arrays must hold equally many whole ${type}, but one has ${bytes.length} bytes`,
      );
    }
  }
  kernelOf(type, operation, scales)(target, left, right);
}
