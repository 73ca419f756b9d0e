// What becomes of a job when one of its workers has failed.
import type { Terms } from './enrolment.js';
import type { Fate, JobState } from './job-state.js';
import type { Seat } from './seats.js';
import { isKnockOn, type WorkerFailure, wasNotAdmitted } from './worker-failure.js';

/** A failure, and what its own launcher knows besides. */
export interface Death {
  readonly failure: WorkerFailure;
  readonly seat: Seat;
  /** Whether it is a newcomer that is not known to have been admitted. */
  readonly isWaiting: boolean;
  /** The failure that it was started to make up for. */
  readonly cause: WorkerFailure | undefined;
}

/** @param isDetached - Whether the launcher has lost the store, and with it all news of other nodes. */
export function judge(
  { failure, seat, isWaiting, cause }: Death,
  state: JobState,
  terms: Terms,
  isDetached: boolean,
): { fate: Fate; failure: WorkerFailure } {
  const attempt = state.attempt!;
  const mayGoOn = (state.unfailed > 1 || isDetached) && !attempt.hasEnded;
  const unreplaced = mayGoOn && attempt.failures < terms.maxFailures ? 'tolerated' : 'fatal';
  const isOutside = isWaiting && attempt.formed;
  if (wasNotAdmitted(failure) || (isOutside && state.isWindingUp)) {
    // The job has ended around a worker's own error, perhaps in saving the result. Nothing has made up for that.
    const wasOwnError = cause && cause.signal === null && !isKnockOn(cause);
    return wasOwnError ? { fate: unreplaced, failure: cause } : { fate: 'unneeded', failure };
  }
  const othersWork = state.working > (isOutside ? 0 : 1);
  const mayReplace = state.replacements < terms.maxReplacements && !isDetached && failure.pid !== undefined;
  if (mayGoOn && othersWork && mayReplace) return { fate: 'replaced', failure };
  // A node that never got in has taken nothing from the job.
  return { fate: isOutside && seat.rank === undefined && !cause ? 'unneeded' : unreplaced, failure };
}
