import { randomBytes } from 'node:crypto';
import type { Signature } from '../../schedule.js';
import { type Header, NO_SIGNATURE, readSignature } from './frame.js';

const KEY_SIZE = 16;

/** A key as it travels in a header. One of the wrong length becomes a key that no window has. */
export function keyAsSignature(key: Uint8Array): Signature {
  return key.length === KEY_SIZE ? readSignature(Buffer.from(key), 0) : NO_SIGNATURE;
}

/** The memory that peers can reach, under random keys. */
export class Windows {
  readonly #open = new Map<string, Uint8Array>();

  open(data: Uint8Array): Uint8Array {
    const key = randomBytes(KEY_SIZE);
    this.#open.set(keyAsSignature(key).join(), data);
    return key;
  }

  close(key: Uint8Array): void {
    this.#open.delete(keyAsSignature(key).join());
  }

  /** The bytes that a `write` or `read` names, if all of them are there. */
  range({ signature, slot: offset, size }: Header): Uint8Array | undefined {
    const data = this.#open.get(signature.join());
    if (!data || offset + size > data.length) return undefined;
    // A detached array has no length, and no part of it can be taken, not even an empty one.
    return size === 0 ? new Uint8Array() : data.subarray(offset, offset + size);
  }
}
