import type { TypedArray } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { checkInteger, wrongType } from '../call/arguments.js';
import type { TypedArrayClass } from '../call/options.js';
import { Operation, refused } from '../work/operation.js';

const LABEL = { name: 'allocate' };

/** It sends nothing: peers learn of the memory when they first read it. */
export function allocate<T extends TypedArray>(
  group: GroupState,
  Type: TypedArrayClass<T>,
  length: number,
): Operation<T> {
  if (typeof Type !== 'function' || Object.getPrototypeOf(Type)?.name !== 'TypedArray') {
    throw wrongType(LABEL.name, 'the type', 'a class of typed arrays, such as Float32Array', Type);
  }
  checkInteger(LABEL.name, 'length', length, 0, Number.MAX_SAFE_INTEGER);
  if (!group.open) return refused(group, LABEL);
  const bytes = length * Type.BYTES_PER_ELEMENT;
  const buffer = Number.isSafeInteger(bytes) ? group.backend.allocate?.(bytes) : undefined;
  const array = buffer ? (Reflect.construct(Type, [buffer]) as T) : new Type(length);
  const operation = new Operation(group, LABEL, array, undefined);
  operation.succeed(array);
  return operation;
}
