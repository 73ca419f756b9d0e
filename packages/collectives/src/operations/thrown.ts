// What a user's function has thrown, on its way to the other ranks.
import { inspect, types } from 'node:util';
import { pack } from './serialization.js';

/** The serialiser keeps an error's built-in class, message, stack and cause. Its name and its code travel beside those. */
export interface Thrown {
  readonly value: unknown;
  readonly fields?: Readonly<Record<string, unknown>>;
}

/** Gives a copy, so that a getter cannot fail later. */
function copyable<T>(read: () => T): [T] | [] {
  try {
    const value = read();
    pack('', value, (bytes) => bytes);
    return [structuredClone(value)];
  } catch {
    return [];
  }
}

/** Leaves out what cannot be copied, and never throws. */
export function toThrown(error: unknown): Thrown {
  const [text = 'combine threw something that cannot be copied'] = copyable(() => inspect(error));
  const copies = copyable(() => error);
  const isError = types.isNativeError(error) || error instanceof Error;
  if (!isError) return { value: copies.length > 0 ? copies[0] : new Error(text) };
  // A DOMException has its code on its prototype, and its copy is no error.
  const keys = ['name', 'message', 'stack', ...('code' in error ? ['code'] : []), ...Object.keys(error)];
  const fields = keys.flatMap((key) => copyable(() => [key, Reflect.get(error, key)]));
  const isFaithful = types.isNativeError(copies[0]) && !(error instanceof DOMException);
  return { value: isFaithful ? copies[0] : new Error(text), fields: Object.fromEntries(fields) };
}

export function thrownAgain({ value, fields = {} }: Thrown): unknown {
  for (const [key, field] of Object.entries(fields)) {
    const enumerable = !['name', 'message', 'stack'].includes(key);
    Object.defineProperty(value, key, { value: field, enumerable, writable: true, configurable: true });
  }
  return value;
}
