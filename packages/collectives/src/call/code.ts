import type { BackendGroup } from '@allranks/core';
import type { AnyOptions } from './any-options.js';
import { checkInteger, show } from './arguments.js';
import { KINDS, type Kind } from './kinds.js';
import { opOf } from './reduce-op.js';
import { unsupportedError } from './wording.js';

/*
 * A call's code holds, in one small integer, all that decides its plan besides the root and the counts:
 * bits 0-4 the kind, 5-8 the element type, 9-12 the op, 13-16 the flags, then the forced algorithm plus one.
 */

/** No rank sees all the counts, and they were not promised to be equal. */
export const UNEVEN = 1 << 13;
/** The single array lies where this rank's block of the other side does, or an allToAll's sides are one. */
export const IN_PLACE = 1 << 14;
/** The outputs are a list of arrays. */
export const OUTPUT_LIST = 1 << 15;
/** The inputs are a list of arrays. */
export const INPUT_LIST = 1 << 16;

const ALGORITHM_SHIFT = 17;

/** What the checks of a call need of its group. */
interface Subject {
  readonly backend: BackendGroup;
}

function forced({ backend }: Subject, { name, collective }: Kind, algorithm: string): number {
  const names = backend.capabilities.algorithms?.[collective]?.map((each) => each.name);
  if (!names) throw unsupportedError(name, backend, 'has no choice of algorithm');
  const index = names.indexOf(algorithm);
  if (index >= 0) return index + 1;
  throw new RangeError(`${name} has no algorithm ${show(algorithm)}. It has ${names.join(', ')}`);
}

function algorithmOf({ backend }: Subject, { collective }: Kind, code: number) {
  const position = code >> ALGORITHM_SHIFT;
  return position === 0 ? undefined : backend.capabilities.algorithms![collective]![position - 1];
}

/** Checks the op and the algorithm, and gives a code with no flags. */
export function codeOf(group: Subject, kind: Kind, type: number, options: AnyOptions): number {
  const op = kind.reduces ? opOf(kind.name, options.op, type) : 0;
  const algorithm = options.algorithm === undefined ? 0 : forced(group, kind, options.algorithm);
  return kind.id | (type << 5) | (op << 9) | (algorithm << ALGORITHM_SHIFT);
}

/**
 * {@link UNEVEN} or 0, for gather, scatter and allToAll. A rank whose own blocks are equal cannot know that
 * the others' are, so this depends on the options alone, which all ranks share.
 */
export function evenness(group: Subject, kind: Kind, code: number, options: AnyOptions): number {
  return options.even || algorithmOf(group, kind, code)?.evenBlocks ? 0 : UNEVEN;
}

export function rootOf(kind: Kind, options: AnyOptions, size: number): number {
  if (!kind.rooted || options.root === undefined) return 0;
  return checkInteger(kind.name, 'root', options.root, 0, size - 1);
}

export function decode(group: Subject, code: number) {
  const kind = KINDS[code & 31];
  const algorithm = algorithmOf(group, kind, code)?.name;
  return { kind, type: (code >> 5) & 15, op: (code >> 9) & 15, algorithm, uneven: (code & UNEVEN) !== 0 };
}
