import type { GroupState } from '../backend/group-state.js';

export const DEFAULT_NAME = 'default';

/** This thread's `ProcessGroup`s by name. A name with no group belongs to one that is still being made. */
export const groups = new Map<string, object | undefined>();

const states = new WeakMap<object, GroupState>();

/** What is behind a `ProcessGroup`. */
export const stateOf = (face: object): GroupState => states.get(face)!;

export function reserveName(where: string, name: string): void {
  if (groups.has(name)) {
    throw new RangeError(
      `${where}: there is a group called '${name}' already. Await its close() first, or give another name`,
    );
  }
  groups.set(name, undefined);
}

/** Gives a reserved name to a group, until that has closed. */
export function publish<Face extends object>(group: GroupState, face: Face): Face {
  groups.set(group.name, face);
  states.set(face, group);
  // The name may have passed to a successor.
  const release = () => groups.get(group.name) === face && groups.delete(group.name);
  if (group.open) group.onClosed = release;
  else group.close().then(release, release);
  return face;
}

export function releaseName(name: string): void {
  groups.delete(name);
}
