import type { Schedule } from '@allranks/core';
import type { Collective, Request } from '../schedule/request.js';
import { buildSchedule } from './build-schedule.js';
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

/** How one rank runs a request. */
export interface PlannedRequest {
  /** The algorithm's name. */
  readonly algorithm: string;
  /** Its position in {@link ALGORITHMS}: below 16, and the same in every version. */
  readonly algorithmIndex: number;
  /** The longest message, or `Infinity`. Ranks must agree on it, and the environment can change it. */
  readonly chunkBytes: number;
  /** This rank's steps. */
  readonly schedule: Schedule;
}

/**
 * Chooses an algorithm for a request and builds this rank's schedule.
 *
 * @throws RangeError if a forced algorithm is unknown or cannot run the request.
 */
export function planRequest(request: Request): PlannedRequest {
  const { algorithm, chunkBytes } = choose(request);
  return {
    algorithm: algorithm.name,
    algorithmIndex: CATALOGUE[request.collective].indexOf(algorithm),
    chunkBytes,
    schedule: buildSchedule(request, algorithm, chunkBytes),
  };
}
