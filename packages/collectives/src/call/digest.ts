import { createHash } from 'node:crypto';

/** Up to 48 bits that stand for a value which JSON can write. */
export function digest(value: unknown, bytes: number): number {
  return createHash('sha256').update(JSON.stringify(value)).digest().readUIntLE(0, bytes);
}
