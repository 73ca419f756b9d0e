import { createHash } from 'node:crypto';
import { ELEMENT_SIZES, ELEMENT_TYPES } from '@allranks/core';

/*
 * A case says, for each rank, how many elements each of its input and output blocks has, and gives the bytes
 * of its input. Both sides cut those into blocks themselves. A rank with no `output` works in place.
 */

export const OPS = ['sum', 'product', 'min', 'max', 'avg', 'band', 'bor', 'bxor', 'premulSum'];

/** The exponent and fraction bits of the floats. A complex number is two of its parts. */
export const FLOATS = {
  float16: { exponent: 5, fraction: 10, bytes: 2 },
  bfloat16: { exponent: 8, fraction: 7, bytes: 2 },
  float32: { exponent: 8, fraction: 23, bytes: 4 },
  float64: { exponent: 11, fraction: 52, bytes: 8 },
  complex64: { exponent: 8, fraction: 23, bytes: 4 },
  complex128: { exponent: 11, fraction: 52, bytes: 8 },
};

// Odd, and longer than a vector of any type, so that each kernel runs its body and its tail.
const SMALL = 67;
// Several chunks, and past the sizes at which the algorithms change.
const LARGE = 150_001;

const each = (size, count) => Array.from({ length: size }, (_, rank) => count(rank));
const equal = ({ size, n }) => each(size, () => n);
const unequal = ({ size, n }) => each(size, (rank) => n + 3 * rank);
const between = (n, from, to) => (from === 1 && to === 0 ? 0 : n + 5 * from + 2 * to);
const pairwise = ({ size, rank, n }) => ({
  input: each(size, (to) => between(n, rank, to)),
  output: each(size, (from) => between(n, from, rank)),
});

const toAll = (blocks) => (at) => ({ input: [blocks(at)[at.rank]], output: blocks(at) });
const fromAll = (blocks) => (at) => ({ input: blocks(at), output: [blocks(at)[at.rank]] });
const toRoot = (blocks) => (at) => ({ ...toAll(blocks)(at), ...(at.rank !== at.root && { output: [] }) });
const fromRoot = (blocks) => (at) => ({ ...fromAll(blocks)(at), ...(at.rank !== at.root && { input: [] }) });

const REDUCING = {
  'allReduce flat': ({ n }) => ({ input: [n] }),
  'allReduce list': ({ n }) => ({ input: [n, n] }),
  'allReduceCoalesced uneven': ({ n }) => ({ input: [n, 1, 9] }),
  'reduce flat': ({ n }) => ({ input: [n] }),
  'reduceScatter flat': fromAll(equal),
  'reduceScatter list': fromAll(equal),
  'reduceScatter uneven': fromAll(unequal),
};

const MOVING = {
  'broadcast flat': ({ n }) => ({ input: [n] }),
  'allGather flat': toAll(equal),
  'allGather list': toAll(equal),
  'allGather uneven': toAll(unequal),
  'gather flat': toRoot(equal),
  'gather list': toRoot(equal),
  'gather uneven': toRoot(unequal),
  'scatter flat': fromRoot(equal),
  'scatter list': fromRoot(equal),
  'scatter uneven': fromRoot(unequal),
  'allToAll flat': (at) => ({ input: equal(at), output: equal(at) }),
  'allToAll splits': pairwise,
  'allToAll list': (at) => ({ input: equal(at), output: equal(at) }),
  'allToAll uneven': pairwise,
  'sendRecv flat': ({ n }) => ({ input: [n], output: [n] }),
};

export const CALLS = [...Object.keys(REDUCING), ...Object.keys(MOVING)];

/** Integers take their whole range, so they wrap. Floats have either sign, and magnitudes from 1/2 to 2. */
function seededBytes(seed, dtype, count) {
  const outputLength = count * ELEMENT_SIZES[dtype];
  const bytes = createHash('shake128', { outputLength }).update(seed).digest();
  const float = FLOATS[dtype];
  if (!float) return bytes;
  const shift = 15 - float.exponent;
  const mask = (2 ** float.exponent - 2) << shift;
  const half = (2 ** (float.exponent - 1) - 2) << shift;
  for (let top = float.bytes - 2; top < bytes.length; top += float.bytes) {
    bytes.writeUInt16LE((bytes.readUInt16LE(top) & ~mask) | half, top);
  }
  return bytes;
}

/** @param n - The elements of a block. Uneven ones have a few more. */
export function caseOf(size, { call, dtype, op, n, root }, fill = seededBytes) {
  const [collective, form] = call.split(' ');
  const name = [call, dtype, op, `x${n}`].filter(Boolean).join(' ');
  const ranks = each(size, (rank) => {
    const blocks = (REDUCING[call] ?? MOVING[call])({ size, rank, root, n });
    const count = blocks.input.reduce((sum, length) => sum + length, 0);
    return { ...blocks, bytes: fill(`${name} on ${rank} of ${size}`, dtype, count) };
  });
  return { name, call, collective, form, dtype, op, root, ranks };
}

/** Every call with every type and op, and each call once more with large blocks. */
export function casesFor(size) {
  const cases = [];
  const add = (call, dtype, op, n) =>
    cases.push(caseOf(size, { call, dtype, op, n, root: cases.length % size }));
  for (const call of CALLS) {
    const ops = call in REDUCING ? OPS : [undefined];
    for (const dtype of ELEMENT_TYPES) for (const op of ops) add(call, dtype, op, SMALL);
    add(call, 'float32', ops[0], LARGE);
  }
  return cases;
}
