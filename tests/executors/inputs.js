import { createCipheriv, createHash } from 'node:crypto';
import { ELEMENT_SIZES } from '@allranks/core';

export const isInteger = (type) => type.includes('int');

export function hasMeaning(type, combiner) {
  if (combiner.startsWith('b')) return isInteger(type);
  return !(type.startsWith('complex') && combiner.startsWith('m'));
}

const FRACTION_BITS = { float16: 10, bfloat16: 7, float32: 23, float64: 52, complex64: 23, complex128: 52 };

function seededBytes(size, seed) {
  const key = createHash('sha256').update(seed).digest();
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Zero, denormals, one, the largest value, infinity, and quiet and signalling NaNs, each with both signs. */
function edgeBits(type, width) {
  const sign = 1n << BigInt(8 * width - 1);
  if (isInteger(type)) return [0n, 1n, 2n, sign - 1n].flatMap((bits) => [bits, bits | sign]);
  const normal = 1n << BigInt(FRACTION_BITS[type]);
  const infinity = sign - normal;
  const one = (infinity >> 1n) & infinity;
  const finite = [0n, 1n, normal - 1n, normal, one, one + 1n, infinity - 1n];
  return [...finite, infinity, infinity + 1n, infinity + normal / 2n, sign - 1n].flatMap((bits) => [
    bits,
    bits | sign,
  ]);
}

/**
 * The bytes of `count` elements. Sides 0 and 1 start with every pairing of the edge values. Then come random
 * picks of those, random bits, and numbers close to one, whose sums and products have to be rounded.
 */
export function elements(type, count, side) {
  const width = ELEMENT_SIZES[type] / (type.startsWith('complex') ? 2 : 1);
  const bytes = seededBytes(count * ELEMENT_SIZES[type], `${type}/${side}`);
  const edges = edgeBits(type, width);
  const pairings = edges.length ** 2;
  const word = Buffer.alloc(8);
  for (let index = 0; index < 3 * pairings; index++) {
    const pairing = side === 0 ? index : Math.floor(index / edges.length);
    word.writeBigUInt64LE(edges[(index < pairings ? pairing : bytes[index * width]) % edges.length]);
    word.copy(bytes, index * width, 0, width);
  }
  for (let top = bytes.length - 1; top > bytes.length / 2; top -= width)
    bytes[top] = (bytes[top] & 0x80) | 0x3f;
  return bytes;
}
