import { type CollectiveCall, ELEMENT_TYPES, type Signature } from '@allranks/core';
import { KINDS, type Kind } from '../call/kinds.js';
import { OPS } from '../call/reduce-op.js';
import { describeCall } from '../call/wording.js';
import { ALGORITHMS } from '../selection/index.js';

/*
 * Version 1 of the four words, from the low bits up:
 *
 *   0: kind (5), element type (4), op (4), algorithm (4), uneven (1), version (2), high bits of the root (12)
 *   1: low bits of the count (32)
 *   2: high bits of the count (16), low bits of the root (16)
 *   3: a hash of all else that the ranks must agree on
 */
const VERSION = 1;

/** What all ranks know of a call. Whatever may differ between them has no place here. */
export interface CallFacts {
  readonly kind: Kind;
  readonly type: number;
  readonly op: number;
  readonly algorithmIndex: number;
  readonly uneven: boolean;
  readonly root: number;
  readonly count: number;
  readonly hash: number;
}

export function pack({ kind, type, op, algorithmIndex, uneven, root, count, hash }: CallFacts): Signature {
  const call = kind.id | (type << 5) | (op << 9) | (algorithmIndex << 13) | (Number(uneven) << 17);
  return [
    (call | (VERSION << 18) | ((root >>> 16) << 20)) >>> 0,
    count >>> 0,
    (Math.floor(count / 2 ** 32) | (root << 16)) >>> 0,
    hash,
  ];
}

export function signatureOf(call: CollectiveCall, algorithmIndex: number, hash: number): Signature {
  const { uneven, root } = call;
  const kind = KINDS.find(({ name }) => name === call.name)!;
  const [type, op] = [ELEMENT_TYPES.indexOf(call.elementType), OPS.indexOf(call.op)];
  return pack({ kind, type, op, algorithmIndex, uneven, root, count: uneven ? 0 : call.count, hash });
}

/** Gives nothing for the words of another version. */
export function unpack([call, low, high, hash]: Signature): CallFacts | undefined {
  const kind = KINDS[call & 31];
  if (!kind || ((call >>> 18) & 3) !== VERSION) return undefined;
  return {
    kind,
    type: (call >>> 5) & 15,
    op: (call >>> 9) & 15,
    algorithmIndex: (call >>> 13) & 15,
    uneven: ((call >>> 17) & 1) === 1,
    root: (call >>> 20) * 2 ** 16 + (high >>> 16),
    count: (high & 0xffff) * 2 ** 32 + low,
    hash,
  };
}

export function describeSignature(signature: Signature, withAlgorithm = false): string {
  const facts = unpack(signature);
  if (!facts) return 'something that this version of allranks does not know';
  const { kind, type, op, algorithmIndex } = facts;
  const algorithm = withAlgorithm ? ALGORITHMS[kind.collective][algorithmIndex] : undefined;
  return describeCall(kind, { ...facts, elementType: ELEMENT_TYPES[type], op: OPS[op] }, algorithm);
}
