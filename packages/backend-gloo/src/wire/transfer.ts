import type { FailureKind } from '@allranks/core';

/** A failure within one group. */
export interface Fault {
  readonly kind: FailureKind;
  /** Those at fault, as ranks of the group. */
  readonly ranks: readonly number[];
  readonly detail: string;
}

/** A message on its way out. */
export interface Outgoing {
  /** It may be replaced by a copy at any time. */
  bytes: Uint8Array;
  readonly length: number;
  /** Whether more room than it fills is a mismatch too. */
  readonly exact: boolean;
  /** Called once: when the kernel has all of it, or it has failed. */
  settle(fault?: Fault): void;
}

/** Room for a message. The peer may send one of any length. */
export interface Incoming {
  /** What the peer is told. */
  readonly length: number;
  begin(length: number): void;
  /** The piece is lent for this call. */
  take(piece: Uint8Array, offset: number): void;
  /** Called once: after the last piece, or when the message cannot come. */
  settle(fault?: Fault): void;
}

/** The room that a receive announces if it deals with any length itself. Torch's never does. */
export const ANY_LENGTH = Number.MAX_SAFE_INTEGER;

export const ARRAY_LOST = 'an array was transferred while it was in use';

/** Whether an array still has the memory for so many bytes. In optimised code, its length may not tell. */
export const holds = (bytes: Uint8Array, length: number): boolean =>
  length === 0 || bytes[length - 1] !== undefined;

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
