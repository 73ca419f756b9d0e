import { deserialize, serialize } from 'node:v8';
import { DistError } from '@allranks/core';
import { type Named, subjectOf } from '../call/wording.js';

// The format is V8's, which carries its own version, and holds data only.

export function encode(where: string, value: unknown): Uint8Array {
  try {
    return serialize(value);
  } catch (cause) {
    const why = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`${where}: the value must be one that structuredClone can copy. ${why}`, { cause });
  }
}

function unreadable(group: Named, where: string, sender: number, cause: unknown): DistError {
  const rank = group.ranks[sender];
  return new DistError(
    `${subjectOf(group, where)} failed: the object of rank ${rank} cannot be read here (${(cause as Error).message}). ` +
      'Check that all ranks run the same version of Node.js and have the memory for it.',
    { code: 'ERR_DIST_OBJECT', ranks: [rank], cause },
  );
}

/** Memory of its own for each object, because typed arrays inside it stay views of that memory. */
export function roomFor(group: Named, where: string, sender: number, byteLength: number): Uint8Array {
  try {
    return new Uint8Array(byteLength);
  } catch (cause) {
    throw unreadable(group, where, sender, cause);
  }
}

export function decode<T>(group: Named, where: string, sender: number, bytes: Uint8Array): T {
  try {
    return deserialize(bytes);
  } catch (cause) {
    throw unreadable(group, where, sender, cause);
  }
}
