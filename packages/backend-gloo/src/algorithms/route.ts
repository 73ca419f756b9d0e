import type { Kind } from '../wire/slots.js';
import type { Reduction } from './reduction.js';

/** A send or receive that has been posted. */
export interface Posted {
  readonly done: boolean;
}

/** An algorithm. It yields each transfer that it must wait for, or {@link ALL}. It ends when all are done. */
export type Steps = Generator<Posted | undefined, void, void>;

/** Waits for all that was posted. */
export const ALL = undefined;

/** The transfers on one slot. Ranks are taken modulo the size, and both ends must agree on a length. */
export interface Route {
  readonly rank: number;
  readonly size: number;
  send(to: number, bytes: Uint8Array): Posted;
  recv(from: number, bytes: Uint8Array): Posted;
  /** Receives, and combines that into the bytes as it comes. */
  fold(from: number, bytes: Uint8Array, reduction: Reduction): Posted;
}

/** Gives the route of a call's next tag. Without a kind, the tag is used as a user's is. */
export type Routes = (kind?: Kind) => Route;

/** The other ranks, from the next one on. */
export const othersOf = ({ rank, size }: Route): number[] =>
  Array.from({ length: size - 1 }, (_, step) => (rank + 1 + step) % size);

/** Room whose content does not matter. */
export const scratch = (length: number): Uint8Array => Buffer.allocUnsafeSlow(length);

/** Cuts bytes into equal blocks. */
export function cut(bytes: Uint8Array, blocks: number): Uint8Array[] {
  const length = bytes.length / blocks;
  return Array.from({ length: blocks }, (_, block) => bytes.subarray(block * length, (block + 1) * length));
}
