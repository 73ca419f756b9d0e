// A resizable ArrayBuffer gives its pages back when it shrinks, whoever holds them, and a thread that then
// touches them crashes the process. So the engine is only ever given a copy of such memory. On a runtime where
// it cannot hold memory through a transfer, the same goes for every buffer that is not shared.
import { DistError } from '@allranks/core';
import { holdsMemory } from './addon.js';

const canShrink = (data: Uint8Array) => (data.buffer as ArrayBuffer).resizable === true;
const canVanish = (data: Uint8Array) => (holdsMemory ? canShrink(data) : 'resizable' in data.buffer);

/** The bytes of `data`, in memory that stays. */
export function readable(data: Uint8Array): Uint8Array {
  return canVanish(data) ? new Uint8Array(data) : data;
}

/** Has `write` fill the start of `data`, by way of memory that stays. */
export function writing<T extends { byteLength: number }>(
  data: Uint8Array,
  subject: string,
  write: (target: Uint8Array) => Promise<T>,
): Promise<T> {
  if (!canVanish(data)) return write(data);
  const copy = new Uint8Array(data.length);
  return write(copy).then((receipt) => {
    if (data.length < receipt.byteLength) {
      const message = `The ${subject} finished, but its array was shrunk or transferred meanwhile, so the result is lost.`;
      throw new DistError(message, { code: 'ERR_DIST_ARRAY_LOST' });
    }
    if (receipt.byteLength > 0) data.set(copy.subarray(0, receipt.byteLength));
    return receipt;
  });
}

/** Peers read and write exposed memory at any time, so no copy can stand in for it. */
export function checkExposable(data: Uint8Array): void {
  if (!canVanish(data)) return;
  if (!holdsMemory) {
    throw new TypeError(
      'On this runtime a remote key or a receive buffer must lie in a SharedArrayBuffer: the engine cannot ' +
        'hold the memory of an ArrayBuffer, which could be transferred while a peer writes to it',
    );
  }
  throw new TypeError(
    'A remote key or a receive buffer cannot lie in a resizable ArrayBuffer, which could shrink while a peer ' +
      'writes to it. Use an ArrayBuffer of fixed length, or a growable SharedArrayBuffer',
  );
}
