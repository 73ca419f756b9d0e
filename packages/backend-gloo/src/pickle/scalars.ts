// Pickle's integers and strings.
import { isUtf8 } from 'node:buffer';
import { PickleError } from './limits.js';

/** A number where that is exact. */
export const narrow = (value: bigint): number | bigint =>
  Number.isSafeInteger(Number(value)) ? Number(value) : value;

/** From little-endian two's complement. */
export function decodeInteger(bytes: Uint8Array): number | bigint {
  const digits = Buffer.from(bytes).reverse().toString('hex');
  return narrow(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${digits}`)));
}

export function encodeInteger(value: bigint): Uint8Array {
  const length = (value.toString(16).length >> 1) + 1;
  const digits = BigInt.asUintN(8 * length, value).toString(16);
  return Buffer.from(digits.padStart(2 * length, '0'), 'hex').reverse();
}

// Both languages allow half a surrogate pair in a string. Python writes one as UTF-8 would any other code point.

export function encodeText(text: string): Uint8Array {
  if (text.isWellFormed()) return Buffer.from(text);
  const half = (unit: number) => Buffer.of(0xed, 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63));
  const parts = text.split(/(\p{Surrogate})/u);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? half(part.charCodeAt(0)) : Buffer.from(part))),
  );
}

/** @param onHalf - Is called for each half of a surrogate pair. */
export function decodeText(bytes: Buffer, onHalf: () => void): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  let start = 0;
  const add = (end: number) => {
    if (!isUtf8(bytes.subarray(start, end))) throw new PickleError('a string in the pickle is not UTF-8');
    text += bytes.toString('utf8', start, end);
  };
  for (let at = bytes.indexOf(0xed); at >= 0; at = bytes.indexOf(0xed, at + 1)) {
    if (bytes[at + 1] >> 5 !== 0b101 || bytes[at + 2] >> 6 !== 0b10) continue;
    onHalf();
    add(at);
    text += String.fromCharCode(0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63));
    start = at + 3;
  }
  add(bytes.length);
  return text;
}
