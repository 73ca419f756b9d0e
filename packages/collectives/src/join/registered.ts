import { type Backend, type BackendGroup, DistTimeoutError, type JoinRequest } from '@allranks/core';
import { GroupState, type Job, type Relations } from '../backend/group-state.js';
import { INIT } from '../call/kinds.js';
import { barrier } from '../operations/barrier.js';
import { whenAborted } from '../work/triggers.js';
import { briefly, type Deadline, EXPIRED } from './deadline.js';
import { joining } from './join-failure.js';

/** A backend whose time is up gets a moment to say whom it was waiting for. */
async function joinInTime(backend: Backend, request: JoinRequest): Promise<BackendGroup> {
  const { signal, name, ranks, rank, timeout } = request;
  const joined = Promise.resolve(backend.join(request));
  try {
    return await new Promise((resolve, reject) => {
      joined.then(resolve, reject);
      whenAborted(signal, () => void briefly(joined).then(() => reject(signal.reason)));
    });
  } catch (error) {
    joined.then((late) => late.close()).catch(() => {});
    if (error !== EXPIRED) throw error;
    throw new DistTimeoutError(
      `${joining(ranks[rank], name)} failed: the backend '${backend.name}' had not found all ranks after ${timeout} ms. ` +
        'Check that all ranks were started, with the same backend and store, or raise `timeout`.',
    );
  }
}

/**
 * Makes a group on a backend from the registry. If that fails, it leaves nothing open.
 *
 * @param onJoined - Comes before the group's first call.
 */
export async function openRegistered(
  job: Job,
  backend: Backend,
  request: Omit<JoinRequest, 'signal'>,
  relations: Relations,
  deadline: Deadline,
  onJoined?: (joined: BackendGroup) => Promise<void>,
): Promise<GroupState> {
  const joined = await joinInTime(backend, { ...request, signal: deadline.signal });
  let group: GroupState | undefined;
  try {
    await onJoined?.(joined);
    group = new GroupState(job, joined, request, relations);
    await barrier(group, INIT, { timeout: deadline.left(), signal: deadline.userSignal });
    return group;
  } catch (error) {
    await (group ?? joined).close();
    throw error;
  }
}
