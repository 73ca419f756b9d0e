import type { DistError } from '@allranks/core';
import type { Named } from '../call/wording.js';
import { keepStack } from '../observe/observed-group.js';
import { type Issuer, type Label, Operation, steppers } from './operation.js';
import { supervisors } from './supervisor.js';
import { Tally } from './tally.js';
import { soon } from './triggers.js';
import type { Work } from './work.js';

/** The steps of a {@link Sequence}. It yields each work that must settle before it goes on. */
export type Steps<T, Step extends Work = Work> = Generator<Step, T, void>;

const ignore = () => {};

/**
 * What to do about some works once the caller gives up the thread. Waiting for one works on it, which it may not
 * want before. They share one microtask and leave when they are done, since a loop of `waitSync` never runs any.
 */
const deferred = new Map<Work, () => unknown>();
let planned = false;
/** Looking at a step serves all sequences in turn, which must not nest. */
let looking = false;

function defer(work: Work, action: () => unknown): void {
  deferred.set(work, action);
  if (planned) return;
  planned = true;
  soon(() => {
    planned = false;
    for (const [each, act] of deferred) if (deferred.delete(each)) act();
  });
}

/**
 * A work made of others, which it knows by their public methods alone. Its steps are a generator and not an async
 * function so that it also advances under `waitSync`, where no microtask runs.
 */
export class Sequence<T, Step extends Work = Work> extends Operation<T> {
  protected step: Step | undefined;

  constructor(
    group: Issuer,
    label: Label,
    private readonly steps: Steps<T, Step>,
  ) {
    super(group, label, undefined, undefined);
    keepStack(this);
  }

  /** Says that peers may wait for its next steps, so that a thread that blocks on other work serves it too. */
  enlist(): this {
    if (this.pending) steppers.add(this);
    return this;
  }

  override block(timeout: number): void {
    if (looking) return;
    looking = true;
    try {
      if (timeout > 0) this.step?.waitSync(timeout);
    } catch (error) {
      if ((error as DistError)?.code === 'ERR_DIST_UNSUPPORTED') throw error;
    } finally {
      while (this.pending && (this.step?.isCompleted() ?? true)) {
        deferred.delete(this.step!);
        this.step?.exception(); // The steps will look at it.
        this.next();
      }
      looking = false;
    }
  }

  async follow(): Promise<void> {
    while (!this.isCompleted()) await this.step!.then(ignore, ignore);
  }

  protected next(): void {
    this.step = undefined;
    try {
      const { done, value } = this.steps.next();
      if (done) this.succeed(value);
      else this.step = value;
    } catch (error) {
      this.fail(error);
    }
    if (!this.pending && steppers.delete(this)) deferred.delete(this);
  }
}

/** For code above `ProcessGroup`: runs steps up to the first that must wait, and gives the work of them all. */
export function sequence<T>(named: Named, what: string, steps: Steps<T>): Work<T> {
  const { name, rank, ranks } = named;
  const supervisor = supervisors.get(named);
  const group = { name, rank, ranks, supervisor, tally: new Tally(), backend: { name: '', block: ignore } };
  const work = new Sequence(group, { name: what }, steps).enlist();
  if (!work.isCompleted()) defer(work, () => work.follow());
  return work;
}

/** Keeps a failure from being an unhandled rejection before a sequence looks at it. */
export function claimed<T>(work: Work<T>): Work<T> {
  defer(work, () => work.catch(ignore));
  return work;
}
