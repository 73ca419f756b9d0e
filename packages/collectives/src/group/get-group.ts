import { DistError } from '@allranks/core';
import { checkName } from '../call/arguments.js';
import { currentNames, DEFAULT_NAME } from './names.js';
import type { ProcessGroup } from './process-group.js';

/** Whether this thread, or this rank of `runLocal`, has joined a group of this name and has not closed it. */
export function isInitialized(name: string = DEFAULT_NAME): boolean {
  return currentNames().get(checkName('isInitialized', name)) !== undefined;
}

/**
 * Finds a group that this thread has joined, by its name. Inside `runLocal`, each rank finds its own.
 *
 * @throws `DistError` with the code `ERR_DIST_NO_GROUP` if there is none.
 * @example
 * ```ts
 * await getGroup().barrier();
 * ```
 */
export function getGroup(name: string = DEFAULT_NAME): ProcessGroup {
  const groups = currentNames();
  const group = groups.get(checkName('getGroup', name));
  if (group) return group as ProcessGroup;
  const others = [...groups].flatMap(([other, joined]) => (joined ? [`'${other}'`] : []));
  throw new DistError(
    `There is no group called '${name}' here. Await init() first, or joinCollectiveGroup() for one that a ` +
      `driver declared. Groups here: ${others.join(', ') || 'none'}.`,
    { code: 'ERR_DIST_NO_GROUP' },
  );
}
