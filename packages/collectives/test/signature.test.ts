import { expect, test } from 'vitest';
import { describeSignature, pack, unpack } from '../src/builtin/signature.js';
import { KINDS, REDUCE } from '../src/call/kinds.js';

const LEAST = { kind: REDUCE, type: 0, op: 0, algorithmIndex: 0, uneven: false, root: 0, count: 0, hash: 0 };
const MOST = {
  type: 13,
  op: 8,
  algorithmIndex: 15,
  uneven: true,
  root: 2 ** 28 - 1,
  count: 2 ** 48 - 1,
  hash: 2 ** 32 - 1,
};

test('every field survives packing at its limit, alone and with the others', () => {
  const changes = [
    MOST,
    ...Object.entries(MOST).map(([key, value]) => ({ [key]: value })),
    ...KINDS.map((kind) => ({ kind })),
  ];
  for (const change of changes) {
    const words = pack({ ...LEAST, ...change });
    expect(words.map((word) => word >>> 0)).toEqual(words);
    expect(unpack(words)).toEqual({ ...LEAST, ...change });
  }
});

test('a call is described in words, and one of another version is not misread', () => {
  const words = pack({ ...LEAST, type: 10, op: 3, root: 70_000, count: 2 ** 33 });
  expect(describeSignature(words)).toBe('reduce(float32[8589934592], op max, root 70000)');
  expect(describeSignature([words[0] ^ (3 << 18), 0, 0, 0])).toMatch('does not know');
});
