import { randomBytes } from 'node:crypto';
import type { GroupState } from '../backend/group-state.js';
import { briefly } from '../join/deadline.js';
import type { BackendOffer } from '../join/offer.js';
import { VERSION } from '../join/peer-record.js';
import { ownPlace } from '../join/topology.js';
import type { Run } from './group-finder.js';
import { patienceFor, type Trial } from './trial.js';
import { GONE, type Invitation, isSame, proofFor, type Stage, WAITING } from './waiting-room.js';

/** If the store hangs, the members may have a group in which they wait for this process. Hanging up ends that. */
const VERDICT_MS = 60_000;
const LEFT = new Error('it has stopped waiting for admission');

/** A trial that this newcomer has been invited to. */
interface Attendance {
  readonly trial: Trial;
  readonly invitation: Invitation;
  readonly giveUp: AbortController;
  readonly over: Promise<unknown>;
  readonly timer: NodeJS.Timeout;
}

/** One ticket of a newcomer, from queueing to the verdict. */
export class Visit {
  stage = WAITING;
  /** When the stage last changed, by `performance.now()`. */
  #changedAt = performance.now();
  readonly #id = randomBytes(12).toString('base64url');
  #attendance: Attendance | undefined;
  #hasHungUp = false;
  #wantsToLeave = false;

  constructor(
    readonly run: Run,
    private readonly prepare: (invitation: Invitation, rank: number) => Trial,
  ) {}

  enter(offer: BackendOffer, secret: string | undefined): Promise<void> {
    const id = this.#id;
    return this.run.room.enter({
      version: VERSION,
      id,
      proof: proofFor(id, secret),
      offer,
      place: ownPlace(),
    });
  }

  /** Whether the members wait for this process's next step. Leaving now would hold them up, or fail their new group. */
  get isAwaited(): boolean {
    if (this.stage.is === 'admitted') return true;
    if (!('trial' in this.stage) || this.#attendance?.trial.isSealed === false) return false;
    return performance.now() - this.#changedAt < patienceFor(this.#attendance?.invitation.ranks.length ?? 0);
  }

  /** Says whether it may. If so, its trial fails from this moment on. One that has yet to begin fails when it does. */
  giveUp(): boolean {
    this.#wantsToLeave = true;
    if (this.isAwaited) return false;
    this.#attendance?.giveUp.abort(LEFT);
    return true;
  }

  /** Reads the stage, and does what that asks for. */
  async step(): Promise<void> {
    const { room } = this.run;
    const stage = await room.stage(this.#id);
    await this.#reach(this.#hasHungUp ? GONE : stage);
    if (this.stage.is === 'called') {
      const coming: Stage = { is: 'coming', trial: this.stage.trial };
      if (await room.move(this.#id, this.stage, coming)) await this.#reach(coming);
    }
    if (this.stage.is !== 'coming' || this.#attendance) return;
    const invitation = await room.invitation(this.stage.trial);
    const place = invitation?.guests.indexOf(this.#id) ?? -1;
    if (!invitation || place < 0) return;
    const trial = this.prepare(invitation, invitation.ranks.at(place - invitation.guests.length)!);
    const giveUp = new AbortController();
    const hangUp = () => {
      this.#hasHungUp = true;
      return this.#endTrial();
    };
    const timer = setTimeout(hangUp, patienceFor(invitation.ranks.length) + VERDICT_MS).unref();
    this.#attendance = { trial, invitation, giveUp, timer, over: trial.run(giveUp.signal) };
    if (this.#wantsToLeave) this.giveUp();
  }

  /** Once it is admitted. */
  async conclude(): Promise<GroupState> {
    const { trial, invitation, over } = this.#attendance!;
    await over;
    await trial.job.openTrace(trial.identity, invitation.generation);
    return trial.conclude({ heritage: invitation.heritage });
  }

  /** Leaves nothing behind, in the store if that answers. */
  async leave(): Promise<void> {
    const { room } = this.run;
    // A call that is under way then finds no answer at once.
    const gone = this.stage.is === 'admitted' ? undefined : room.move(this.#id, this.stage, GONE);
    await Promise.all([this.#endTrial(), briefly(Promise.all([gone, room.remove(this.#id)]))]);
  }

  async #reach(stage: Stage): Promise<void> {
    if (isSame(stage, this.stage)) return;
    this.stage = stage;
    this.#changedAt = performance.now();
    if (stage.is !== 'admitted') await this.#endTrial();
  }

  async #endTrial(): Promise<void> {
    if (!this.#attendance) return;
    const { trial, giveUp, timer, over } = this.#attendance;
    clearTimeout(timer);
    this.#attendance = undefined;
    giveUp.abort(LEFT);
    await over;
    await Promise.all([trial.close(), briefly(trial.clear(this.stage.is !== 'coming'))]);
  }
}
