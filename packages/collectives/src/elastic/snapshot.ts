import { types } from 'node:util';
import { deserialize } from 'node:v8';
import type { TypedArray } from '@allranks/core';
import { show } from '../call/arguments.js';
import { viewClassOf } from '../call/arrays.js';
import { encode } from '../operations/serialization.js';
import { isPlain } from '../training/checkpoints/json-text.js';

type Container = Record<string, unknown>;

/** A state without the contents of its typed arrays, in a form that can be sent. */
export type Outline =
  | { readonly array: number; readonly type: string; readonly byteLength: number }
  | { readonly length?: number; readonly entries: readonly (readonly [key: string, value: Outline])[] }
  | { readonly clone: Uint8Array }
  | { readonly value: unknown };

const DEEPEST = 100;
const CLONED = [types.isMap, types.isSet, types.isDate, types.isRegExp, types.isArrayBuffer];

export const isContainer = (value: unknown): value is Container => Array.isArray(value) || isPlain(value);

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  array.byteLength === 0
    ? new Uint8Array()
    : new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

function newArray(type: string, byteLength: number): TypedArray {
  if (type === 'Buffer') return Buffer.alloc(byteLength);
  const Class = /^\w+Array$/.test(type) && (globalThis as Container)[type];
  if (Class) return new (Class as Uint8ArrayConstructor)(new ArrayBuffer(byteLength));
  throw new TypeError(`runElastic: the state has a ${type}, which this version of Node.js lacks`);
}

/**
 * Makes `state` what an outline says, and gives its typed arrays by their numbers, for the caller to fill.
 *
 * @param find - The object to use for a part of the outline, if it fits. `present` is what is in that place now.
 */
function rebuild(state: object, outline: Outline, find: (part: Outline, present: unknown) => unknown) {
  const arrays: TypedArray[] = [];
  const used = new Set<unknown>();
  const build = (part: Outline, present: unknown): unknown => {
    if ('value' in part) return part.value;
    if ('clone' in part) return deserialize(new Uint8Array(part.clone));
    if ('array' in part && arrays[part.array]) return arrays[part.array];
    const found = part === outline ? state : find(part, present);
    const free = used.has(found) ? undefined : found;
    used.add(found);
    if ('array' in part) {
      const old = types.isTypedArray(free) ? (free as TypedArray) : undefined;
      const fits = old && viewClassOf(old) === part.type && old.byteLength === part.byteLength;
      arrays[part.array] = fits ? old : newArray(part.type, part.byteLength);
      return arrays[part.array];
    }
    const isList = part.length !== undefined;
    const target = (
      isContainer(free) && Array.isArray(free) === isList ? free : isList ? [] : {}
    ) as Container;
    const before = new Map(Object.entries(target));
    // Ranks that walk an object must meet its keys in one order.
    const misplaced = [...before.keys()].findIndex((key, index) => key !== part.entries[index]?.[0]);
    for (const key of misplaced < 0 ? [] : [...before.keys()].slice(misplaced)) delete target[key];
    for (const [key, entry] of part.entries) {
      const value = build(entry, before.get(key));
      // Assigning would take the key __proto__ for the prototype.
      if (!Object.hasOwn(target, key))
        Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
      else if (!Object.is(target[key], value)) target[key] = value;
    }
    if (isList && target.length !== part.length) target.length = part.length;
    return target;
  };
  build(outline, state);
  return arrays;
}

/** Shapes `state` like another rank's, and keeps each object and typed array that fits in its place. */
export const reshape = (state: object, outline: Outline): TypedArray[] =>
  rebuild(state, outline, (_, present) => present);

/** Gives a state's outline, its typed arrays by their numbers, and the object that each part stands for. */
function outlineOf(where: string, state: object) {
  const sources = new Map<Outline, object>();
  const arrays = new Map<TypedArray, Outline>();
  const describe = (value: unknown, path: string, depth: number): Outline => {
    if (types.isTypedArray(value)) {
      const array = value as TypedArray;
      const part = arrays.get(array) ?? {
        array: arrays.size,
        type: viewClassOf(array),
        byteLength: array.byteLength,
      };
      arrays.set(array, part);
      sources.set(part, array);
      return part;
    }
    if (Object(value) !== value && typeof value !== 'symbol') return { value };
    if (CLONED.some((is) => is(value))) return { clone: encode(`${where}: ${path}`, value) };
    if (!isContainer(value)) {
      throw new TypeError(
        `${where}: ${path} is ${show(value)}, which cannot be copied to another rank. ` +
          'The state holds typed arrays, plain objects, lists, maps, sets, dates and primitive values',
      );
    }
    if (depth > DEEPEST)
      throw new TypeError(`${where}: ${path.slice(0, 60)}… holds itself, or lies too deep`);
    const entries = Object.entries(value).map(
      ([key, entry]) => [key, describe(entry, `${path}.${key}`, depth + 1)] as const,
    );
    const part = { length: Array.isArray(value) ? value.length : undefined, entries };
    sources.set(part, value);
    return part;
  };
  const outline = describe(state, 'state', 0);
  return { outline, arrays: [...arrays.keys()], sources };
}

/** Makes `state` equal to `source`. It takes over the typed arrays, and keeps each of its own objects that fits. */
export function adopt(state: object, source: object): void {
  const { outline, sources } = outlineOf('runElastic', source);
  rebuild(state, outline, (part, present) => ('array' in part ? sources.get(part) : present));
}

/** A copy of a state, which can be put back into the very objects and typed arrays that it was taken from. */
export class Snapshot {
  readonly outline: Outline;
  readonly #sources: ReadonlyMap<Outline, object>;
  readonly #copies: Uint8Array[];

  /** @param spent - An older one, whose memory it takes over unless it throws. */
  constructor(where: string, state: object, spent?: Snapshot) {
    const { outline, arrays, sources } = outlineOf(where, state);
    this.outline = outline;
    this.#sources = sources;
    const contents = arrays.map(bytesOf);
    const spare = spent ? spent.#copies : [];
    this.#copies = contents.map(({ length }, index) =>
      spare[index]?.length === length ? spare[index] : new Uint8Array(length),
    );
    for (const [index, bytes] of contents.entries()) this.#copies[index].set(bytes);
  }

  /** Gives the typed arrays by their numbers in the outline. */
  restore(state: object): TypedArray[] {
    const arrays = rebuild(state, this.outline, (part) => this.#sources.get(part));
    for (const [index, array] of arrays.entries()) bytesOf(array).set(this.#copies[index]);
    return arrays;
  }
}
