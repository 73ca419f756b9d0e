import { DistError, DistNetworkError } from '@allranks/core';
import { listRanks, subjectOf, unsupportedError } from '../call/wording.js';
import { stateOf } from '../group/names.js';
import type { ProcessGroup } from '../group/process-group.js';
import { log, say } from '../observe/debug-level.js';
import { whenAborted } from '../work/triggers.js';
import type { CommittedState } from './committed-state.js';

const WHERE = 'runElastic';
const DEEPEST_CAUSE = 8;
const CHANGED = 'ERR_DIST_GROUP_CHANGED';
/** The codes of what a rank meets because it, or another, has begun to change the group. */
const KNOCK_ON = [CHANGED, 'ERR_DIST_ABORTED', 'ERR_DIST_CLOSED', 'ERR_DIST_STORE_CLOSED'];

interface Terms {
  readonly minSize: number;
  readonly maxSize: number;
  readonly allowMinority: boolean | undefined;
  readonly signal: AbortSignal | undefined;
}

type Body<Result> = (group: ProcessGroup, commit: () => Promise<void>) => Result | PromiseLike<Result>;

/** Whether an error, or one that it wraps, can come of a change of ranks. A timeout or a mismatch would only come again. */
function mayFollowChange(error: unknown, depth = 0): boolean {
  if (error instanceof DistError) return error instanceof DistNetworkError || KNOCK_ON.includes(error.code);
  if (depth === DEEPEST_CAUSE || !(error instanceof Error)) return false;
  const inner: unknown[] = error instanceof AggregateError ? error.errors : [error.cause];
  return inner.some((each) => mayFollowChange(each, depth + 1));
}

/** One rank's part in `runElastic`. */
export class ElasticLoop {
  #group: ProcessGroup;
  /** A commit that the function may not have awaited. */
  #committing: Promise<unknown> | undefined;

  constructor(
    group: ProcessGroup,
    private readonly committed: CommittedState,
    private readonly terms: Terms,
  ) {
    this.#group = group;
    if (stateOf(group).predecessors === 0) committed.count();
  }

  /** Closes the group, however it ends. */
  async run<Result>(body: Body<Result>): Promise<Result> {
    const { signal } = this.terms;
    const stopWatching = whenAborted(signal, () => this.#abortAll('it is leaving the job'));
    // The function may wait for nothing but the group's signal.
    const keepAlive = setInterval(() => {}, 2 ** 30);
    try {
      const { backend } = stateOf(this.#group);
      if (!backend.survivors) throw unsupportedError(WHERE, backend, 'cannot go on after a failure');
      return await this.#loop(body);
    } catch (error) {
      this.#abortAll(`it has left the job: ${error instanceof Error ? error.message : 'its function threw'}`);
      throw signal?.aborted && mayFollowChange(error) ? signal.reason : error;
    } finally {
      stopWatching();
      await this.#group.close().finally(() => clearInterval(keepAlive));
    }
  }

  /**
   * Each pass begins with all ranks saying where they are. A rank returns only after a barrier behind a pass in which
   * all had a result. So those that a death keeps from that barrier still have theirs, and return in the next pass.
   */
  async #loop<Result>(body: Body<Result>): Promise<Result> {
    let finished: { result: Result } | undefined;
    for (;;) {
      const group = this.#group;
      try {
        this.terms.signal?.throwIfAborted();
        const own = Float64Array.of(this.committed.version, finished ? 1 : 0);
        const all = [...(await group.allGather(new Float64Array(2 * group.size), own))];
        if (all.every((value, index) => index % 2 === 0 || value === 1)) {
          await group.barrier();
          return finished!.result;
        }
        finished = undefined;
        // Before any wait, so that newcomers hold the state if the last members die during that.
        await this.committed.share(
          group,
          all.filter((_, index) => index % 2 === 0),
        );
        if (group.size < this.terms.minSize) await this.#awaitRanks();
        else finished = await this.#start(body);
      } catch (error) {
        if (!mayFollowChange(error)) throw error;
        if (this.#group === group) await this.#recover(error);
      }
      if (this.#group !== group) await this.#closeSubgroups();
    }
  }

  async #start<Result>(body: Body<Result>): Promise<{ result: Result } | undefined> {
    const group = this.#group;
    const commit = () => {
      const committing = this.#commit(group);
      this.#committing = Promise.allSettled([this.#committing, committing]).then(() => {});
      return committing;
    };
    let result: Result;
    try {
      result = await body(group, commit);
    } catch (error) {
      // The other members may be waiting for this one, in that commit or elsewhere.
      if (this.#group === group)
        this.#abortAll(`its function threw: ${Object(error).message ?? 'no message'}`);
      throw error;
    } finally {
      await this.#committing;
    }
    // A function that has caught the news of a change may have returned because of it.
    return this.#group === group && !group.signal.aborted ? { result } : undefined;
  }

  async #commit(group: ProcessGroup): Promise<void> {
    if (this.#group === group) {
      this.committed.commit();
      this.#group = await group.grow({ maxSize: this.terms.maxSize });
      if (this.#group === group) return;
    }
    const message = `${subjectOf(group, 'commit')} ends the function, which starts again: the group has changed.`;
    throw new DistError(`${message} Do not catch this.`, { code: CHANGED });
  }

  async #awaitRanks(): Promise<void> {
    const group = this.#group;
    const { minSize, maxSize } = this.terms;
    if (group.rank === 0) {
      say(
        group.ranks[0],
        `the group '${group.name}' has ${group.size} of the ${minSize} ranks that it needs, and waits for newcomers`,
      );
    }
    this.#group = await group.grow({ minSize, maxSize, timeout: Infinity });
  }

  /** Throws the error again unless a rank was lost, since it would then come again. */
  async #recover(error: unknown): Promise<void> {
    const old = this.#group;
    const { allowMinority, signal } = this.terms;
    signal?.throwIfAborted();
    if (!stateOf(old).open) throw error;
    // A survivor may be waiting for this rank in a subgroup.
    this.#abortAll('it has found the group failed');
    const group = await old.shrink({ allowMinority, signal });
    this.#group = group;
    const lost = old.ranks.filter((rank) => !group.ranks.includes(rank));
    if (lost.length === 0) throw error;
    log('info', group.ranks[group.rank], `going on in group '${group.name}' without ${listRanks(lost)}`);
  }

  #abortAll(reason: string): void {
    const world = stateOf(this.#group);
    for (const group of [world, ...world.owned]) group.abort(reason);
  }

  async #closeSubgroups(): Promise<void> {
    const open = stateOf(this.#group).owned.filter((group) => group.open);
    for (const group of open) group.abort('the group has changed');
    await Promise.all(open.map((group) => group.close()));
  }
}
