import { DistError } from '@allranks/core';
import { checkName } from '../call/arguments.js';
import type { ProcessGroup } from '../process-group.js';
import type { Group } from './group.js';

export const DEFAULT_NAME = 'default';

/** This thread's groups by name. A name with no group belongs to one that is still being made. */
const groups = new Map<string, ProcessGroup | undefined>();

export function reserveName(where: string, name: string): void {
  if (groups.has(name)) {
    throw new RangeError(
      `${where}: there is a group called '${name}' already. Await its close() first, or give another name`,
    );
  }
  groups.set(name, undefined);
}

/** Gives a reserved name to a group, until that has closed. */
export function publish(group: Group, face: ProcessGroup): ProcessGroup {
  groups.set(group.name, face);
  group.onClosed(() => {
    // The name may have passed to the group of the survivors.
    if (groups.get(group.name) === face) releaseName(group.name);
  });
  return face;
}

export function releaseName(name: string): void {
  groups.delete(name);
}

/** Whether this thread has joined a group of this name and has not closed it. */
export function isInitialized(name: string = DEFAULT_NAME): boolean {
  return groups.get(checkName('isInitialized', name)) !== undefined;
}

/**
 * Finds a group that this thread has joined, by its name.
 *
 * @throws `DistError` with the code `ERR_DIST_NO_GROUP` if there is none.
 * @example
 * ```ts
 * await getGroup().barrier();
 * ```
 */
export function getGroup(name: string = DEFAULT_NAME): ProcessGroup {
  const group = groups.get(checkName('getGroup', name));
  if (group) return group;
  const others = [...groups].flatMap(([other, joined]) => (joined ? [`'${other}'`] : []));
  throw new DistError(
    `There is no group called '${name}' here. Await init() first, or joinCollectiveGroup() for one that a ` +
      `driver declared. Groups here: ${others.join(', ') || 'none'}.`,
    { code: 'ERR_DIST_NO_GROUP' },
  );
}
