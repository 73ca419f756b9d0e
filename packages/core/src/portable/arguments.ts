import { inspect } from 'node:util';
import type { ContextOptions, WaitOptions } from '../transport.js';

/** The first slot that belongs to the library. */
export const USER_SLOTS = 2 ** 48;

export const DEFAULT_TIMEOUT = 600_000;

const show = (value: unknown) => inspect(value, { depth: 0, maxArrayLength: 8, maxStringLength: 40 });

export function checkInteger(name: string, value: unknown, least: number, most: number): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, but got ${show(value)}`);
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be an integer from ${least} to ${most}, but got ${value}`);
  }
  return value;
}

export function checkView(name: string, value: unknown): void {
  if (!ArrayBuffer.isView(value)) {
    throw new TypeError(`${name} must be a typed array or a DataView, but got ${show(value)}`);
  }
}

export function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (Object.prototype.toString.call(value) !== '[object Uint8Array]') {
    throw new TypeError(`${name} must be a Uint8Array, but got ${show(value)}`);
  }
}

function checkDuration(name: string, value: unknown): void {
  if (value === undefined) return;
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, but got ${show(value)}`);
  if (!(value >= 0)) throw new RangeError(`${name} must be 0 or more milliseconds, but got ${value}`);
}

function checkOptions(options: unknown): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`options must be an object, but got ${show(options)}`);
  }
}

export function checkWaitOptions(options: WaitOptions): void {
  checkOptions(options);
  checkDuration('timeout', options.timeout);
  if (options.signal !== undefined && typeof options.signal?.addEventListener !== 'function') {
    throw new TypeError(`signal must be an AbortSignal, but got ${show(options.signal)}`);
  }
}

/**
 * Throws a `TypeError` or `RangeError` unless these are valid arguments of {@link Device.createContext}.
 * A device calls it before it spends anything on a messenger.
 */
export function checkContextArguments(rank: number, size: number, options: ContextOptions = {}): void {
  checkInteger('size', size, 1, 2 ** 31 - 1);
  checkInteger('rank', rank, 0, size - 1);
  checkOptions(options);
  checkDuration('timeout', options.timeout);
  checkDuration('heartbeatTimeout', options.heartbeatTimeout);
  for (const name of ['secret', 'generation'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'string') {
      throw new TypeError(`${name} must be a string, but got a value of type ${typeof options[name]}`);
    }
  }
}

/** A range of `data`, by default the rest of it, without a copy. */
export function byteRange(data: ArrayBufferView, offset = 0, length?: number): Uint8Array {
  const rest = data.byteLength - checkInteger('offset', offset, 0, data.byteLength);
  const size = length === undefined ? rest : checkInteger('The number of bytes', length, 0, rest);
  return new Uint8Array(data.buffer, data.byteOffset + offset, size);
}
