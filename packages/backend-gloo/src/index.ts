/**
 * The backend `'gloo'`: with it, a Node.js process is a rank of a `torch.distributed` job whose Python ranks are not
 * changed. It is loaded on demand, so a program imports only its types.
 *
 * @example
 * ```ts no-run
 * const job = await init({ backend: 'gloo' });
 * await job.allReduce(Float32Array.of(job.rank)); // dist.all_reduce(tensor) in Python
 * ```
 *
 * @packageDocumentation
 */
import { endianness } from 'node:os';
import { registerBackend } from '@allranks/core';
import { join } from './join/join.js';

export type { GlooOptions } from './join/settings.js';
export type { NumpyArray } from './pickle/numpy.js';

registerBackend({
  name: 'gloo',
  isAvailable: () => endianness() === 'LE' || 'It needs a little-endian processor.',
  join,
});
