import type { GroupState, Names } from '../backend/group-state.js';
import { supervisors } from '../work/supervisor.js';

export const DEFAULT_NAME = 'default';

const threadNames: Names = new Map();
let findRankNames: (() => Names | undefined) | undefined;

/** The groups that the calling code can find: its thread's, or inside `runLocal` its rank's. */
export const currentNames = (): Names => findRankNames?.() ?? threadNames;

/** Says how to tell apart the ranks that share this thread. */
export function findNamesWith(find: () => Names | undefined): void {
  findRankNames = find;
}

const states = new WeakMap<object, GroupState>();

/** What is behind a `ProcessGroup`. */
export const stateOf = (face: object): GroupState => states.get(face)!;

export function reserveName(names: Names, where: string, name: string): void {
  if (names.has(name)) {
    throw new RangeError(
      `${where}: there is a group called '${name}' already. Await its close() first, or give another name`,
    );
  }
  names.set(name, undefined);
}

/** Gives a reserved name to a group, until that has closed. */
export function publish<Face extends object>(group: GroupState, face: Face): Face {
  const { names } = group.job;
  names.set(group.name, face);
  states.set(face, group);
  if (group.supervisor) supervisors.set(face, group.supervisor);
  // The name may have passed to a successor.
  const release = () => names.get(group.name) === face && names.delete(group.name);
  if (group.open) group.onClosed = release;
  else group.close().then(release, release);
  return face;
}
