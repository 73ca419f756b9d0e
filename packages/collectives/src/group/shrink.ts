import { deriveId, type GroupState } from '../backend/group-state.js';
import { checkFlag, checkSettings } from '../call/arguments.js';
import type { ShrinkOptions } from '../call/options.js';
import { closedError, unsupportedError } from '../call/wording.js';
import { supervised } from '../work/supervisor.js';
import { whenAborted } from '../work/triggers.js';
import { admissions, handOver, successorOf } from './succession.js';

const SHRINK = 'shrink';

async function findSurvivors(group: GroupState, options: ShrinkOptions): Promise<number[]> {
  const { timeout = group.timeout, signal, allowMinority = false } = options;
  const giveUp = new AbortController();
  const onClose = () => giveUp.abort(closedError(group, SHRINK));
  const stopWatching = whenAborted(signal, () => giveUp.abort(signal!.reason));
  group.onClosing.add(onClose);
  try {
    // Members that are still waiting in an operation must come out of it to take part.
    group.abort('it called shrink');
    const limits = { timeout, signal: giveUp.signal, allowMinority };
    return await supervised(group, 'shrink()', signal, () => group.backend.survivors!(limits));
  } finally {
    stopWatching();
    group.onClosing.delete(onClose);
  }
}

function succeed(old: GroupState, members: readonly number[]): GroupState {
  if (!old.open) throw closedError(old, SHRINK);
  const { name, timeout } = old;
  const id = deriveId(old.id, SHRINK, members);
  const ranks = members.map((member) => old.ranks[member]);
  return old.subgroup(
    { id, name, rank: members.indexOf(old.rank), ranks, timeout, origin: SHRINK, index: 0 },
    { owner: old.owner === old ? undefined : old.owner, predecessor: old },
  );
}

/** @param present - Gives the new group its public face and the name. */
export function shrink<Face extends object>(
  group: GroupState,
  options: ShrinkOptions,
  present: (group: GroupState) => Face,
): Promise<Face> {
  checkSettings(SHRINK, options, ['timeout', 'signal', 'allowMinority']);
  checkFlag(SHRINK, 'allowMinority', options.allowMinority);
  if (!group.backend.survivors) throw unsupportedError(SHRINK, group.backend, 'cannot go on after a failure');
  const successor = () => successorOf<Face>(group);
  if (successor()) return successor()!;
  if (!group.open) return Promise.reject(closedError(group, SHRINK));
  if (options.signal?.aborted) return Promise.reject(options.signal.reason);
  const admission = admissions.get(group);
  if (admission) {
    // The members may be agreeing on a grown group. If so, that is the successor.
    group.abort('it called shrink');
    const again = () => shrink(group, options, present);
    return admission.then(again, again);
  }
  const takeOver = (members: number[]) => {
    const face = present(succeed(group, members));
    return handOver(group, face, group.close());
  };
  return findSurvivors(group, options).then(
    (members) => successor() ?? takeOver(members),
    (error) => successor() ?? Promise.reject(error),
  );
}
