import { DistError } from '@allranks/core';
import { show } from '../call/arguments.js';
import { subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import { loadCheckpoint } from '../training/checkpoints/load.js';
import { adopt, bytesOf, reshape, Snapshot } from './snapshot.js';

/** The version of a newcomer's own state, which is not the job's. */
const NONE = -1;

/** A rank's state, and the copy of it that was last committed. */
export class CommittedState {
  /** How many commits the job had made by then. */
  version = NONE;
  #snapshot: Snapshot;

  /** @param checkpoint - The folder that the state comes from until the job has made a commit. */
  constructor(
    private readonly state: object,
    private readonly checkpoint: string | undefined,
  ) {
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
    const highest = versions.reduce((a, b) => Math.max(a, b));
    const resumed = highest <= 0 && (await this.#resume(group));
    const latest = resumed ? 0 : highest;
    if (latest === NONE) {
      throw new DistError(
        `${subjectOf(group, 'runElastic')} failed: every rank that held the state was lost before a newcomer had it. ` +
          'Start the job again.',
        { code: 'ERR_DIST_STATE_LOST' },
      );
    }
    const root = versions.indexOf(highest);
    const isRoot = group.rank === root;
    const own = this.#snapshot.restore(this.state);
    const outline = await group.broadcastObject(isRoot ? this.#snapshot.outline : null, { root });
    const arrays = isRoot ? own : reshape(this.state, outline);
    const copies = await Promise.allSettled(arrays.map((array) => group.broadcast(bytesOf(array), { root })));
    for (const copy of copies) if (copy.status === 'rejected') throw copy.reason;
    if (!isRoot) this.#snapshot = new Snapshot('runElastic', this.state, this.#snapshot);
    this.version = latest;
  }

  /** Makes the checkpoint, if there is one, this rank's copy. That is no commit, so a later one is loaded in its turn. */
  async #resume(group: ProcessGroup): Promise<boolean> {
    if (this.checkpoint === undefined) return false;
    this.#snapshot.restore(this.state);
    const loaded = await loadCheckpoint(group, this.checkpoint, { into: { ...this.state } });
    if (!loaded) return false;
    for (const [name, value] of Object.entries(loaded)) {
      if (!ArrayBuffer.isView(Object(value).shard) || value === Reflect.get(this.state, name)) continue;
      throw new TypeError(
        `runElastic: ${show(name)} in the checkpoint is a shard, but the state is the same on all ranks. ` +
          'Leave the option checkpoint out, and call loadCheckpoint in the function',
      );
    }
    adopt(this.state, loaded);
    this.#snapshot = new Snapshot('runElastic', this.state, this.#snapshot);
    return true;
  }
}
