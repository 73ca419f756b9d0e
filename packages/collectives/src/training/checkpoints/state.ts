// Checks the state that a user saves.

import type { TypedArray } from '@allranks/core';
import { checkInteger, show, wrongType } from '../../call/arguments.js';
import { classNameOf, typeOf } from '../../call/arrays.js';
import { hashOf } from '../../call/digest.js';
import { type Replica, replicaOf } from '../replicas.js';
import { isPlain, jsonText } from './json-text.js';

/** One name of a state, as this rank has it. */
export type Item = { readonly name: string } & (
  | { readonly value: unknown }
  | { readonly array: TypedArray; readonly length: number; readonly rowLength?: number }
);

function itemOf(where: string, name: string, given: unknown): Item {
  const label = `state[${show(name)}]`;
  if (ArrayBuffer.isView(given)) {
    const array = given as TypedArray;
    typeOf(where, label, array);
    return { name, array, length: array.length };
  }
  if (!isPlain(given) || !ArrayBuffer.isView(given.shard)) {
    return { name, value: JSON.parse(jsonText(`${where}: ${label}`, given)) };
  }
  const array = given.shard as TypedArray;
  typeOf(where, `${label}.shard`, array);
  const rowLength = checkInteger(where, `${label}.rowLength`, given.rowLength, 1, Number.MAX_SAFE_INTEGER);
  if (Object.keys(given).length > 2) throw wrongType(where, label, 'only a shard and a rowLength', given);
  if (array.length % rowLength === 0) return { name, array, length: array.length, rowLength };
  throw new RangeError(
    `${where}: ${label}.shard has ${array.length} elements, which are not rows of ${rowLength}`,
  );
}

/** Copies the JSON values, and no array. */
export function itemsOf(where: string, state: object): Item[] {
  if (!isPlain(state)) throw wrongType(where, 'state', 'a plain object', state);
  return Object.entries(state).map(([name, given]) => itemOf(where, name, given));
}

/** What all ranks must have in common. */
export function replicaOfItem(item: Item): Replica {
  const { name } = item;
  if ('value' in item)
    return { name, form: 'a JSON value', hash: hashOf([jsonText(name, item.value, true)]) };
  if (item.rowLength === undefined) return replicaOf(name, item.array);
  return { name, form: `rows of ${classNameOf(item.array)}(${item.rowLength})`, hash: '' };
}
