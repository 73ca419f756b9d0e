import { createHash } from 'node:crypto';

/** Up to 48 bits that stand for a value which JSON can write. */
export function digest(value: unknown, bytes: number): number {
  return createHash('sha256').update(JSON.stringify(value)).digest().readUIntLE(0, bytes);
}

/** The SHA-256 of pieces laid end to end. */
export function hashOf(pieces: Iterable<Uint8Array | string>): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('base64');
}
