/**
 * The native progress engine, for authors of native transports. A transport is an addon that fills in the
 * table of `include/allranks/link.h`; {@link createLinkDevice} makes a whole device out of it.
 *
 * @packageDocumentation
 */
import { loadEngine } from './addon.js';

export type { Candidate } from '@allranks/core';
export { loadAddon } from '@allranks/core';
export { combineInPlace } from './arithmetic.js';
export { createLinkDevice, type LinkDeviceOptions, type LinkTable } from './link-device.js';

/**
 * The instruction set of the reduction kernels on this processor: `avx512`, `avx2`, `neon` or `baseline`.
 *
 * @throws `DistBackendError` if the engine's addon cannot be loaded.
 */
export function instructionSet(): string {
  return loadEngine().kernels;
}
