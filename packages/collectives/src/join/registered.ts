import { type Backend, type BackendGroup, DistTimeoutError, type JoinRequest } from '@allranks/core';
import { whenAborted } from '../work/triggers.js';
import { briefly, EXPIRED } from './deadline.js';
import { joining } from './join-failure.js';

/** Joins on a backend from the registry. One whose time is up gets a moment to say whom it was waiting for. */
export async function joinRegistered(backend: Backend, request: JoinRequest): Promise<BackendGroup> {
  const { signal, name, ranks, rank, timeout } = request;
  const joined = Promise.resolve(backend.join(request));
  try {
    return await new Promise((resolve, reject) => {
      joined.then(resolve, reject);
      whenAborted(signal, () => void briefly(joined).then(() => reject(signal.reason)));
    });
  } catch (error) {
    joined.then((late) => late.close()).catch(() => {});
    if (signal.aborted && signal.reason !== EXPIRED) throw signal.reason;
    if (error !== EXPIRED) throw error;
    throw new DistTimeoutError(
      `${joining(ranks[rank], name)} failed: the backend '${backend.name}' had not found all ranks after ${timeout} ms. ` +
        'Check that all ranks were started, with the same backend and store, or raise `timeout`.',
    );
  }
}
