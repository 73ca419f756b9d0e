/**
 * All that most programs need, in one package: everything of `@allranks/collectives`, `@allranks/store`,
 * `@allranks/core` and `@allranks/cli`, the `allranks` command, the transports `shm`, `tcp`, `uv` and
 * `net`, and the backend `gloo`.
 *
 * @example
 * ```js
 * import { init } from 'allranks';
 *
 * const world = await init();
 * console.log(await world.allReduce(Float32Array.of(world.rank)));
 * await world.close();
 * ```
 *
 * @packageDocumentation
 */
export type * from '@allranks/backend-gloo';
export * from '@allranks/cli';
export * from '@allranks/collectives';
export * from '@allranks/core';
export * from '@allranks/store';

import { registerPackage } from '@allranks/core';

// These need no binary, so a bundle takes them along.
registerPackage('@allranks/transport-net', () => import('@allranks/transport-net'));
registerPackage('@allranks/backend-gloo', () => import('@allranks/backend-gloo'));
