import { checkFlag, checkSettings, wrongType } from '../call/arguments.js';
import { checkSizes } from '../group/grow.js';
import type { ProcessGroup } from '../group/process-group.js';
import { init } from '../init/init.js';
import type { InitOptions } from '../join/init-options.js';
import { INIT_KEYS } from '../join/settings.js';
import { checkFolder } from '../training/checkpoints/call.js';
import { CommittedState } from './committed-state.js';
import { ElasticLoop } from './elastic-loop.js';
import { isContainer } from './snapshot.js';

/** Options of {@link runElastic}: those of `init`, and these. All ranks give the same sizes. */
export interface ElasticOptions<State extends object> extends InitOptions {
  /**
   * What the job must not lose, the same on all ranks: typed arrays and small values, in plain objects and lists.
   * It is changed in place. At the start, rank 0's counts.
   */
  state: State;
  /**
   * The folder in which the function saves `state` with `saveCheckpoint`. Until the job's first commit, each start loads
   * the checkpoint there, if there is one, into `state`. So a job that has died as a whole goes on from it.
   */
  checkpoint?: string | URL;
  /** With fewer ranks, it waits for newcomers. Defaults to 1. */
  minSize?: number;
  /** Newcomers beyond this many ranks are turned away. By default there is no limit. */
  maxSize?: number;
  /** As for `shrink`. */
  allowMinority?: boolean;
  /** Takes this rank out of the job: `runElastic` rejects with the signal's reason, and the others go on. */
  signal?: AbortSignal;
}

/** What the function of {@link runElastic} is given each time that it starts. */
export interface ElasticContext<State extends object> {
  /** The ranks as they are now. It and its subgroups are closed before the next start. */
  readonly group: ProcessGroup;
  /** The object that was given as `state`, as it was at the latest commit. */
  readonly state: State;
  /**
   * Keeps a copy of `state`, and admits newcomers. It is a collective. If the group has grown, it rejects with
   * `ERR_DIST_GROUP_CHANGED`: let that end the function, which then starts again.
   */
  readonly commit: () => Promise<void>;
}

const WHERE = 'runElastic';

/**
 * Joins a job whose ranks may die and be replaced, and runs a function in it. Whenever the group changes, the function
 * starts again on the new group, with every rank at the latest committed state. It resolves to the function's result
 * once that has returned on all ranks, and closes the group. If the function throws an error of its own, it rejects
 * with that, and the other ranks go on without this one.
 *
 * @example
 * ```ts
 * const state = { step: 0, weights: new Float32Array(100) };
 * await runElastic({ state }, async ({ group, commit }) => {
 *   while (state.step < 10) {
 *     const gradient = await group.allReduce(new Float32Array(100).fill(1), { op: 'avg' });
 *     for (const [index, slope] of gradient.entries()) state.weights[index] -= 0.1 * slope;
 *     state.step++;
 *     await commit();
 *   }
 * });
 * ```
 */
export async function runElastic<State extends object, Result>(
  options: ElasticOptions<State>,
  run: (context: ElasticContext<State>) => Result | PromiseLike<Result>,
): Promise<Result> {
  checkSettings(WHERE, options, ['state', 'checkpoint', 'minSize', 'maxSize', 'allowMinority', ...INIT_KEYS]);
  const { state, checkpoint, minSize: _least, maxSize: _most, allowMinority, ...joining } = options;
  const sizes = checkSizes(WHERE, options);
  checkFlag(WHERE, 'allowMinority', allowMinority);
  if (!isContainer(state) || Array.isArray(state)) throw wrongType(WHERE, 'state', 'a plain object', state);
  if (typeof run !== 'function') throw wrongType(WHERE, 'the second argument', 'a function', run);
  const committed = new CommittedState(
    state,
    checkpoint === undefined ? undefined : checkFolder(WHERE, 'checkpoint', checkpoint),
  );
  const loop = new ElasticLoop(await init(joining), committed, {
    ...sizes,
    allowMinority,
    signal: options.signal,
  });
  return loop.run((group, commit) => run({ group, state, commit }));
}
