import { DistError } from '@allranks/core';
import { subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import { bytesOf, reshape, Snapshot } from './snapshot.js';

/** The version of a newcomer's own state, which is not the job's. */
const NONE = -1;

/** A rank's state, and the copy of it that was last committed. */
export class CommittedState {
  /** How many commits the job had made by then. */
  version = NONE;
  #snapshot: Snapshot;

  constructor(private readonly state: object) {
    this.#snapshot = new Snapshot('runElastic', state);
  }

  /** Also makes a founder's first state the job's. */
  count(): void {
    this.version++;
  }

  commit(): void {
    this.#snapshot = new Snapshot('commit', this.state, this.#snapshot);
    this.count();
  }

  /**
   * Gives every rank the latest state, as the first that has it holds it. A failure leaves the copy as it was.
   *
   * @param versions - Of all ranks.
   */
  async share(group: ProcessGroup, versions: readonly number[]): Promise<void> {
    const latest = versions.reduce((a, b) => Math.max(a, b));
    if (latest === NONE) {
      throw new DistError(
        `${subjectOf(group, 'runElastic')} failed: every rank that held the state was lost before a newcomer had it. ` +
          'Start the job again.',
        { code: 'ERR_DIST_STATE_LOST' },
      );
    }
    const root = versions.indexOf(latest);
    const isRoot = group.rank === root;
    const own = this.#snapshot.restore(this.state);
    const outline = await group.broadcastObject(isRoot ? this.#snapshot.outline : null, { root });
    const arrays = isRoot ? own : reshape(this.state, outline);
    const copies = await Promise.allSettled(arrays.map((array) => group.broadcast(bytesOf(array), { root })));
    for (const copy of copies) if (copy.status === 'rejected') throw copy.reason;
    if (!isRoot) this.#snapshot = new Snapshot('runElastic', this.state, this.#snapshot);
    this.version = latest;
  }
}
