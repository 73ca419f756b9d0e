import { inspect, types } from 'node:util';
import type { StoreValue } from '@allranks/core';
import { MAX_CALL_BYTES, MAX_KEYS, MAX_VALUE_BYTES, MAX_WIRE_KEY_BYTES } from './limits.js';

/** A short rendering of anything, for a message. */
export function show(value: unknown): string {
  return inspect(value, { depth: 0, maxStringLength: 200, maxArrayLength: 4, breakLength: Infinity });
}

export function checkString(name: string, value: string): string {
  if (typeof value !== 'string') throw new TypeError(`${name} must be a string, not ${show(value)}`);
  return value;
}

export function checkKey(key: string): string {
  // Lone surrogates all encode alike, so different keys would become one.
  if (!checkString('A store key', key).isWellFormed()) {
    throw new TypeError(`A store key must be well-formed Unicode, and ${show(key)} is not`);
  }
  checkSize('A store key', Buffer.byteLength(key), MAX_WIRE_KEY_BYTES - 1);
  return key;
}

/** Gives a copy, so that the caller may go on to change the list. */
export function checkKeys(keys: readonly string[]): string[] {
  if (!Array.isArray(keys)) throw new TypeError(`keys must be an array of strings, not ${show(keys)}`);
  if (keys.length > MAX_KEYS)
    throw new RangeError(`A call takes at most ${MAX_KEYS} keys, not ${keys.length}`);
  const copy = Array.from(keys, checkKey);
  checkCallSize(copy);
  return copy;
}

/** Gives a copy, so that the caller may go on to change the bytes. */
export function checkValue(value: StoreValue): Buffer {
  if (typeof value !== 'string' && !types.isUint8Array(value)) {
    throw new TypeError(`A store value must be a string or a Uint8Array, not ${show(value)}`);
  }
  checkSize('A store value', Buffer.byteLength(value), MAX_VALUE_BYTES);
  return Buffer.from(value);
}

export function checkCallSize(parts: readonly StoreValue[]): void {
  const bytes = parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0);
  checkSize('One call to a store', bytes, MAX_CALL_BYTES);
}

export function checkInteger(
  name: string,
  value: number,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${show(value)}`);
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be an integer from ${least} to ${most}, not ${value}`);
  }
  return value;
}

export function checkDuration(name: string, value: number): number {
  if (typeof value !== 'number')
    throw new TypeError(`${name} must be a number of milliseconds, not ${show(value)}`);
  if (!(value >= 0)) throw new RangeError(`${name} must be 0 or more milliseconds, not ${value}`);
  return value;
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  return signal;
}

export function checkOptions<T extends object>(options: T): T {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`options must be an object, not ${show(options)}`);
  }
  return options;
}

function checkSize(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new RangeError(`${what} may have at most ${limit} bytes, not ${bytes}`);
}
