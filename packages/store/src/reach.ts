import { DistStoreError } from '@allranks/core';
import { ANSWER_GRACE } from './base-store.js';
import { EXPIRED, pause, within } from './deadline.js';
import { codeOf, messageOf } from './system-error.js';

/** The code of a connection that failed or ended. Its `cause` is the system's error, if there was one. */
export const LOST = 'ERR_DIST_STORE_LOST';

const LONGEST_BACK_OFF = 500;

/** Connects, and tries again with jittered back-off for as long as the server may just not be up yet. */
export async function reach<T>(
  name: string,
  timeout: number,
  signal: AbortSignal | undefined,
  attempt: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = performance.now() + timeout;
  let setback = 'nothing answered. Check the address, and that no firewall is in the way';
  try {
    return await within(Math.max(timeout, ANSWER_GRACE), [signal], async (limit) => {
      for (let backOff = 10; ; backOff = Math.min(1.5 * backOff, LONGEST_BACK_OFF)) {
        try {
          return await attempt(limit);
        } catch (error) {
          if (limit.aborted || codeOf(error) !== LOST) throw error;
          setback = explain((error as Error).cause);
        }
        const left = deadline - performance.now();
        if (left <= 0) throw EXPIRED;
        await pause(Math.min(backOff * (0.5 + Math.random()), left), limit);
      }
    });
  } catch (error) {
    if (error !== EXPIRED) throw error;
    throw new DistStoreError(`Cannot reach ${name} within ${timeout} ms: ${setback}`, {
      code: 'ERR_DIST_STORE_UNREACHABLE',
    });
  }
}

function explain(cause: unknown): string {
  if ([undefined, 'ECONNRESET', 'EPIPE'].includes(codeOf(cause))) {
    return (
      'the server hung up during the handshake. It is some other service, or it is out of file descriptors ' +
      'and needs a higher `ulimit -n`'
    );
  }
  return `${messageOf(cause)}. Check the address, and that the process that hosts the store has started`;
}
