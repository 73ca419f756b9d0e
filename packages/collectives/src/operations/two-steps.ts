import { DistError, type Failure } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import type { Kind } from '../call/kinds.js';
import { errorOf, type Operation, refused } from '../work/operation.js';
import { finished, type Steps, Task } from '../work/task.js';
import type { Turn } from '../work/turns.js';

/** A collective whose transfers depend on what it learns on the way. */
export interface TwoSteps<Entered, Moved, T> {
  /** Starts one collective on the group, which takes the call's place in its order. */
  enter(): Operation<Entered>;
  /** Does the rest on the group's twin, after that of all earlier such calls. An error ends the group. */
  move(entered: Entered): Steps<Moved>;
  /** Gives the result. An error fails this call alone. */
  finish(moved: Moved): T;
}

/** The group's failure, if that says more than the error of a step, and is not that of a later call. */
function causeOf(error: unknown, failure: Failure | undefined, hasEntered: boolean): Failure | undefined {
  if (!hasEntered) return failure;
  const followed =
    error instanceof DistError && ['ERR_DIST_ABORTED', 'ERR_DIST_PEER_LEFT'].includes(error.code);
  return followed && failure?.kind !== 'timeout' && failure?.kind !== 'mismatch' ? failure : undefined;
}

/** A failure ends the group and its twin from this call on. */
export function inTwoSteps<Entered, Moved, T>(
  group: GroupState,
  kind: Kind,
  signal: AbortSignal | undefined,
  call: TwoSteps<Entered, Moved, T>,
): Operation<T> {
  const { backend, objectTurns } = group;

  function* steps(turn: Turn): Steps<T> {
    let first: Operation<Entered> | undefined;
    let hasEntered = false;
    let moved: Moved;
    try {
      first = call.enter();
      const entered = yield* finished(first);
      hasEntered = true;
      yield* objectTurns.wait(turn, group, kind, signal);
      moved = yield* call.move(entered);
    } catch (error) {
      const cause = causeOf(error, backend.failure?.(), hasEntered);
      const reason = signal?.aborted ? `a signal ended its ${kind.name}` : `its ${kind.name} failed`;
      // The other ranks may be in either step. Once the first has finished, so have all collectives before it.
      if (hasEntered) backend.abort(reason);
      else if (!first) (backend.abortNext ?? backend.abort).call(backend, reason);
      objectTurns.leave(turn, () => group.objects.backend.abort(reason));
      signal?.throwIfAborted();
      throw cause ? errorOf(group, kind.name, cause) : error;
    }
    objectTurns.leave(turn, () => {});
    return call.finish(moved);
  }
  if (!group.open) return refused(group, kind);
  return objectTurns.enter((turn) => new Task(group, kind, steps(turn)));
}

/** Succeeds once the object collectives that were called so far have ended. */
export function afterObjects(group: GroupState, kind: Kind): Operation<void> {
  function* wait(turn: Turn): Steps<void> {
    yield* group.objectTurns.wait(turn, group, kind, undefined);
    group.objectTurns.leave(turn, () => {});
  }
  return group.objectTurns.enter((turn) => new Task(group, kind, wait(turn)));
}
