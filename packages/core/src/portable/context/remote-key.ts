import type { Window } from '../../messenger.js';
import { checkBytes } from '../arguments.js';

// Little-endian: the version (1 byte), the owner's rank (4), the array's length (8), the window's key.
const VERSION = 1;
const HEADER_SIZE = 13;

export interface RemoteKey {
  readonly owner: number;
  readonly byteLength: number;
  readonly window: Uint8Array;
}

export function encodeRemoteKey(owner: number, { byteLength }: ArrayBufferView, { key }: Window): Uint8Array {
  const bytes = new Uint8Array(HEADER_SIZE + key.length);
  const view = new DataView(bytes.buffer);
  view.setUint8(0, VERSION);
  view.setUint32(1, owner, true);
  view.setBigUint64(5, BigInt(byteLength), true);
  bytes.set(key, HEADER_SIZE);
  return bytes;
}

export function decodeRemoteKey(bytes: Uint8Array): RemoteKey {
  checkBytes('key', bytes);
  if (bytes.length < HEADER_SIZE || bytes[0] !== VERSION) {
    throw new TypeError(`key must be what remoteKey() gave, in version ${VERSION} of its format`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    owner: view.getUint32(1, true),
    byteLength: Number(view.getBigUint64(5, true)),
    window: new Uint8Array(bytes.subarray(HEADER_SIZE)),
  };
}
