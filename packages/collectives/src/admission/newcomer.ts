import { setTimeout as sleep } from 'node:timers/promises';
import { DistError } from '@allranks/core';
import type { GroupState } from '../backend/group-state.js';
import { unsupportedError } from '../call/wording.js';
import { briefly, type Deadline, EXPIRED } from '../join/deadline.js';
import { type JoinedJob, traceFolder } from '../join/job.js';
import { errorOf } from '../join/join-failure.js';
import { type BackendOffer, offerBackends } from '../join/offer.js';
import { type MeetingStore, openMeetingStore } from '../join/open-store.js';
import { VERSION } from '../join/peer-record.js';
import { storeOfName } from '../join/session.js';
import type { Settings } from '../join/settings.js';
import { isStoreLost, isStoreUnreachable } from '../join/store-values.js';
import { whenAborted } from '../work/triggers.js';
import { GroupFinder, type Run } from './group-finder.js';
import { rehearse, Trial } from './trial.js';
import { otherRelease } from './vetting.js';
import { Visit } from './visit.js';
import type { Invitation } from './waiting-room.js';

/** The members wait while a newcomer answers their call, so it looks often. */
const STEP_MS = 5;
const LOOK_MS = 100;
/** How long a group that had ended before this process came has, to be followed by a new one. */
const SUCCESSOR_MS = 5000;
/** A group that ends may only be between two lists of members. */
const LAST_LOOK_MS = 1000;
const MOST_REFUSALS = 3;

/** A process that asks to join a running group. */
export class Newcomer {
  readonly #subject: string;
  #meeting!: MeetingStore;
  #finder!: GroupFinder;
  #offer!: BackendOffer;
  #visit: Visit | undefined;
  #lookedAt = -Infinity;
  #seenAlive: Run | undefined;
  /** Since when the latest group is known to have ended. */
  #endedAt: number | undefined;
  #leaving: Promise<void> | undefined;
  #refusals = 0;
  /** The rank of its latest trial. */
  #rank = 0;
  /** Set once no step may begin anything. One may still be waiting for a store that hangs. */
  #isOver = false;

  constructor(
    private readonly job: JoinedJob,
    private readonly settings: Settings,
    private readonly deadline: Deadline,
  ) {
    this.#subject = `Process ${process.pid}: joining the group '${settings.name}' late`;
  }

  /** Opens the store, and says whether a group that this process's launcher started has formed there. */
  async arrive(): Promise<boolean> {
    const { settings, deadline } = this;
    this.#offer = await offerBackends(settings.backend, settings.transports);
    if (this.#offer.registered) {
      throw unsupportedError('init', { name: this.#offer.asked }, 'cannot admit ranks to a running group');
    }
    const folder = traceFolder();
    if (folder) (await import('../observe/trace-file.js')).checkTraceFolder(folder);
    await rehearse(this.job, settings, this.#offer, deadline.signal);
    return this.#worded(async () => {
      const meeting = await openMeetingStore(settings, deadline);
      this.job.holdings.keep(() => this.#close());
      this.#meeting = meeting;
      this.#finder = new GroupFinder(storeOfName(meeting, settings.name));
      const run = await this.#inTime(this.#finder.latest());
      return run !== undefined && this.#isOwn(run);
    });
  }

  join(): Promise<GroupState> {
    const { deadline } = this;
    deadline.notice.waitFor(() =>
      this.#visit && this.#endedAt === undefined
        ? `its members to call grow(). They meet in ${this.#meeting.where}`
        : `a group of that name to form in ${this.#meeting.where}`,
    );
    return this.#worded(async () => {
      try {
        while (this.#visit?.stage.is !== 'admitted') await this.#inTime(this.#step());
        return await this.#visit.conclude();
      } finally {
        this.#isOver = true;
        // The members do not wait for this. Closing does.
        this.#leaving = this.#visit?.leave();
      }
    });
  }

  async #close(): Promise<void> {
    const visit = this.#visit;
    await this.#leaving;
    if (visit?.stage.is === 'admitted') await briefly(visit.run.room.noteLeaving(this.#rank));
    await this.#meeting.close();
  }

  async #step(): Promise<void> {
    if (performance.now() - this.#lookedAt > LOOK_MS && !this.#visit?.isAwaited) await this.#look();
    const visit = this.#visit;
    // The members may have made it one of them, so it does not leave over one call that fails.
    await visit
      ?.step()
      .catch((error) => (visit.isAwaited && error !== EXPIRED ? sleep(STEP_MS) : Promise.reject(error)));
    const stage = visit?.stage;
    if (stage?.is === 'admitted') return;
    if (stage?.is === 'refused') {
      if (!stage.retry || ++this.#refusals === MOST_REFUSALS) throw errorOf(this.#subject, stage.failure);
      // So as not to come with the same company again.
      await sleep(100 + 400 * Math.random());
    }
    if (stage?.is === 'refused' || stage?.is === 'gone') await this.#queueAt(visit!.run);
    await sleep(visit?.isAwaited ? 1 : STEP_MS);
  }

  /** Follows the latest group, and throws if there will be none. */
  async #look(): Promise<void> {
    const run = await this.#finder.latest();
    this.#lookedAt = performance.now();
    if (run && (await this.#finder.hasEnded(run))) {
      this.#endedAt ??= this.#lookedAt;
      // A launcher's own group is yet to come, if what has ended is that of an earlier attempt.
      const isAwaited = this.settings.launch.attempt !== undefined && !this.#isOwn(run);
      const patience = this.#seenAlive === run ? LAST_LOOK_MS : isAwaited ? Infinity : SUCCESSOR_MS;
      if (this.#lookedAt - this.#endedAt < patience) return;
      throw this.#noGroup(`the last one in ${this.#meeting.where} has ended`);
    }
    this.#endedAt = undefined;
    if (!run) return;
    this.#seenAlive = run;
    const { version } = run.founders[0];
    if (version !== VERSION) throw errorOf(this.#subject, otherRelease(VERSION, version));
    if (this.#visit?.run !== run) await this.#queueAt(run);
  }

  #isOwn({ founders }: Run): boolean {
    return founders[0].attempt === this.settings.launch.attempt;
  }

  async #queueAt(run: Run): Promise<void> {
    await this.#visit?.leave();
    if (this.#isOver) return;
    const { where, hosted } = this.#meeting;
    const prepare = (invitation: Invitation, rank: number) => {
      if (this.#isOver) throw EXPIRED;
      this.#rank = rank;
      const base = { settings: this.settings, rank, store: run.store, where, hosted, close: async () => {} };
      return new Trial(this.job, base, invitation);
    };
    this.#visit = new Visit(run, prepare);
    await this.#visit.enter(this.#offer, this.settings.secret);
  }

  /** Ends a wait at the deadline, or once the members no longer count on this process. */
  #inTime<T>(wait: Promise<T>): Promise<T> {
    const { signal } = this.deadline;
    let timer: NodeJS.Timeout | undefined;
    let stop = () => {};
    return new Promise<T>((resolve, reject) => {
      const giveUp = () => {
        if (this.#visit?.giveUp() === false) timer = setTimeout(giveUp, STEP_MS);
        else reject(signal.reason);
      };
      stop = whenAborted(signal, giveUp);
      wait.then(resolve, reject);
    }).finally(() => {
      stop();
      clearTimeout(timer);
    });
  }

  async #worded<T>(task: () => Promise<T>): Promise<T> {
    const { timeout } = this.deadline;
    try {
      return await task();
    } catch (error) {
      if (isStoreUnreachable(error) || isStoreLost(error)) {
        throw this.#noGroup(`its store is not there (${(error as Error).message})`, error);
      }
      if (error !== EXPIRED) throw error;
      const { where } = this.#meeting;
      if (!this.#visit || this.#endedAt !== undefined) {
        throw this.#noGroup(`none has formed in ${where} within ${timeout} ms`);
      }
      throw new DistError(
        `${this.#subject} failed: no live group in ${where} has admitted it within ${timeout} ms. The members of ` +
          'the last one are dead, do not call grow(), or wait for more newcomers.',
        { code: 'ERR_DIST_NO_GROUP' },
      );
    }
  }

  #noGroup(why: string, cause?: unknown): DistError {
    const message = `${this.#subject} failed: there is no live group of that name: ${why}.`;
    return new DistError(`${message} Start one, or check the store and the name.`, {
      code: 'ERR_DIST_NO_GROUP',
      ...(cause !== undefined && { cause }),
    });
  }
}
