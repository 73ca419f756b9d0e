import { createHash } from 'node:crypto';
import { ELEMENT_TYPES, type Signature } from '@allranks/core';
import { ALGORITHMS } from '../selection/index.js';
import { KINDS, type Kind } from './kinds.js';
import { OPS } from './reduce-op.js';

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

/** Up to 48 bits that stand for a value which JSON can write. */
export function digest(value: unknown, bytes: number): number {
  return createHash('sha256').update(JSON.stringify(value)).digest().readUIntLE(0, bytes);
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

/** Such as `reduce(float32[1024], op sum, root 2)`. */
export function describeCall(signature: Signature, withAlgorithm = false): string {
  const facts = unpack(signature);
  if (!facts) return 'something that this version of allranks does not know';
  const { kind, type, op, algorithmIndex, uneven, root, count } = facts;
  const parts = [
    !kind.opaque && `${ELEMENT_TYPES[type]}${uneven ? ' in blocks of any length' : `[${count}]`}`,
    kind.reduces && `op ${OPS[op]}`,
    kind.rooted && `root ${root}`,
    withAlgorithm && `algorithm ${ALGORITHMS[kind.collective][algorithmIndex]}`,
  ];
  return `${kind.name}(${parts.filter(Boolean).join(', ')})`;
}
