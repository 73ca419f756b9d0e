import { expect } from 'vitest';
import type { Collective } from '../../src/schedule/request.js';
import { ALGORITHMS } from '../../src/selection/index.js';
import { type Call, requestsOf, schedulesOf } from './calls.js';
import { check } from './check.js';

export const EVERY_ALGORITHM = Object.entries(ALGORITHMS).flatMap(([collective, names]) =>
  names.map((name) => [collective as Collective, name] as const),
);

/** Checks one call by one algorithm, and that no message is longer than a chunk. */
export function prove(call: Call, name: string, chunkBytes: number) {
  const requests = requestsOf(call);
  const schedules = schedulesOf(requests, name, chunkBytes);
  try {
    check(requests, schedules);
  } catch (cause) {
    throw new Error(`${cause}, with chunks of ${chunkBytes} bytes in ${JSON.stringify(call)}`, { cause });
  }
  const counts = schedules.flatMap(({ steps }) =>
    steps.map((step) => (step.kind === 'send' ? step.count : 0)),
  );
  const longest = counts.reduce((most, count) => Math.max(most, count), 0);
  if (!call.uneven) expect(longest * requests[0].elementSize).toBeLessThanOrEqual(chunkBytes);
}
