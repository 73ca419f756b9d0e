import { inspect, types } from 'node:util';
import type { ContextOptions, WaitOptions } from '../transport.js';

/** The first slot that belongs to the library. */
export const USER_SLOTS = 2 ** 48;

export const DEFAULT_TIMEOUT = 600_000;

function refuse(name: string, kind: string, value: unknown): never {
  const shown = inspect(value, { depth: 0, maxArrayLength: 8, maxStringLength: 40 });
  throw new TypeError(`${name} must be ${kind}, but got ${shown}`);
}

export function checkInteger(
  name: string,
  value: unknown,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value !== 'number') refuse(name, 'a number', value);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new RangeError(`${name} must be an integer from ${least} to ${most}, but got ${value}`);
}

export function checkView(name: string, value: unknown): void {
  if (!ArrayBuffer.isView(value)) refuse(name, 'a typed array or a DataView', value);
}

export function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (!types.isUint8Array(value)) refuse(name, 'a Uint8Array', value);
}

function checkDuration(name: string, value: unknown = 0): void {
  if (typeof value !== 'number') refuse(name, 'a number', value);
  if (!(value >= 0)) throw new RangeError(`${name} must be 0 or more milliseconds, but got ${value}`);
}

export function checkWaitOptions(options: WaitOptions): void {
  if (typeof options !== 'object' || options === null) refuse('options', 'an object', options);
  const { timeout, signal } = options;
  checkDuration('timeout', timeout);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    refuse('signal', 'an AbortSignal', signal);
}

/**
 * Throws a `TypeError` or `RangeError` unless these are valid arguments of {@link Device.createContext}.
 * A device calls it before it spends anything on a messenger.
 */
export function checkContextArguments(rank: number, size: number, options: ContextOptions = {}): void {
  checkInteger('size', size, 1, 2 ** 31 - 1);
  checkInteger('rank', rank, 0, size - 1);
  checkWaitOptions(options);
  checkDuration('heartbeatTimeout', options.heartbeatTimeout);
  for (const name of ['secret', 'generation'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'string') {
      throw new TypeError(`${name} must be a string, but got a value of type ${typeof options[name]}`);
    }
  }
}

/** A range of `data`, by default the rest of it, without a copy. */
export function byteRange(data: ArrayBufferView, offset = 0, length?: number): Uint8Array {
  checkView('data', data);
  const rest = data.byteLength - checkInteger('offset', offset, 0, data.byteLength);
  const size = length === undefined ? rest : checkInteger('The number of bytes', length, 0, rest);
  return new Uint8Array(data.buffer, data.byteOffset + offset, size);
}
