import type { GroupState } from '../backend/group-state.js';

interface Succession {
  /** Weak, or a program that holds its first group would hold all later ones. An open group is held by its name. */
  readonly face: WeakRef<object>;
  readonly ready: Promise<unknown>;
}

const successions = new WeakMap<GroupState, Succession>();

/** The calls of `grow` that may yet give another group. */
export const admissions = new WeakMap<GroupState, Promise<unknown>>();

/** Notes that another group has taken this one's place, and gives that once it is `ready`. */
export function handOver<Face extends object>(
  old: GroupState,
  face: Face,
  ready: Promise<unknown>,
): Promise<Face> {
  successions.set(old, { face: new WeakRef(face), ready });
  return ready.then(() => face);
}

export function successorOf<Face>(group: GroupState): Promise<Face> | undefined {
  const succession = successions.get(group);
  const face = succession?.face.deref();
  return face && succession!.ready.then(() => face as Face);
}
