import type { Collective, Request } from '../schedule/request.js';
import { buildForClass } from './build-schedule.js';
import { CATALOGUE } from './catalogue.js';
import { choose } from './choose.js';

/** The names of each collective's algorithms, which its `algorithm` option takes. */
export const ALGORITHMS = Object.freeze(
  Object.fromEntries(
    Object.entries(CATALOGUE).map(([collective, list]) => [
      collective,
      Object.freeze(list.map(({ name }) => name)),
    ]),
  ),
) as Readonly<Record<Collective, readonly string[]>>;

/**
 * Chooses an algorithm for a request and builds this rank's schedule for its class. `algorithmIndex` is its position in
 * {@link ALGORITHMS}. Ranks must agree on `chunkBytes`, the longest message, which the environment can change.
 *
 * @throws RangeError if a forced algorithm is unknown or cannot run the request.
 */
export function planRequest(request: Request) {
  const { algorithm, chunkBytes } = choose(request);
  const algorithmIndex = CATALOGUE[request.collective].indexOf(algorithm);
  const schedule = buildForClass(request, algorithm, chunkBytes);
  return { algorithm: algorithm.name, algorithmIndex, chunkBytes, schedule };
}
