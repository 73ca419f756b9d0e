import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.js';
import { JoinMarks } from './join-marks.js';
import { POLL_MS } from './pulses.js';
import { type Seat, seatsOf } from './seats.js';
import { announce } from './terminal.js';
import type { Worker } from './worker.js';
import { isKnockOn, summarise, type WorkerFailure } from './worker-failure.js';

// A rank's peers can notice its death and exit before it has finished exiting. They are held back this
// long, so that the cause is reported and not its effect.
const KNOCK_ON_DELAY_MS = 3000;
// The delay passes in steps, so that a stall of the launcher itself does not use it up.
const STEP_MS = 250;

/** A worker that has not been reported as ended. */
interface Occupant {
  readonly seat: Seat;
  readonly worker: Worker;
  hasJoined: boolean;
}

const isWaiting = ({ seat, hasJoined }: Occupant) => seat.newcomer !== undefined && !hasJoined;

/** Runs this node's workers, and those that replace them, through one attempt. */
export class NodeAttempt {
  readonly #marks: JoinMarks;
  readonly #occupants = new Set<Occupant>();
  #over = false;
  #notify = () => {};
  #reports = Promise.resolve();

  constructor(
    private readonly cluster: Cluster,
    private readonly start: (seat: Seat, mark: string | undefined) => Worker,
    private readonly signal: AbortSignal,
  ) {
    this.#marks = new JoinMarks(cluster.isElastic);
  }

  /** Resolves when the attempt is over on every node, or has ended early on one. */
  async run(): Promise<void> {
    const { cluster } = this;
    try {
      const followed = seatsOf(cluster)
        .map((seat) => this.#occupy(seat))
        .map((occupant) => this.#follow(occupant));
      const reported = Promise.all(followed).then(() => this.#report(() => cluster.reportDone()));
      const localChange = () => new Promise<void>((resolve) => (this.#notify = resolve));
      const outcome = cluster.awaitOutcome(localChange, this.signal);
      await Promise.race([outcome, Promise.all([reported, this.#watch()]).then(() => outcome)]);
    } finally {
      this.#over = true;
      this.#marks.remove();
    }
  }

  #occupy(seat: Seat): Occupant {
    const occupant = { seat, worker: this.start(seat, this.#marks.pathOf(seat)), hasJoined: false };
    this.#occupants.add(occupant);
    return occupant;
  }

  /** Reports take turns, so that the first failure here is also the first in the store. */
  #report(step: () => Promise<void>): Promise<void> {
    this.#reports = this.#reports.then(() => (this.#over || this.signal.aborted ? undefined : step()));
    return this.#reports.then(() => this.#notify());
  }

  /** Sees which workers have joined, and ends the waits that can have no end. */
  async #watch(): Promise<void> {
    const { cluster } = this;
    while (cluster.isElastic && !this.#over) {
      await sleep(POLL_MS, undefined, { ref: false });
      const outside = [...this.#occupants].filter(({ hasJoined }) => !hasJoined);
      if (outside.length === 0) continue;
      await this.#report(async () => {
        await this.#noteJoins();
        if (
          !cluster.state.attempt!.formed &&
          cluster.hasLostFounder &&
          outside.some((each) => this.#isStuck(each))
        ) {
          await cluster.reportFalseStart('a node has gone');
        }
        if (!cluster.state.isWindingUp) return;
        for (const occupant of this.#occupants) if (isWaiting(occupant)) occupant.worker.stop('SIGTERM');
      });
    }
  }

  async #noteJoins(): Promise<void> {
    for (const occupant of this.#occupants) {
      if (occupant.hasJoined || this.#marks.read(occupant.seat) !== 'joined') continue;
      occupant.hasJoined = true;
      await this.cluster.reportJoin(occupant.seat.newcomer !== undefined);
    }
  }

  /** Whether it is one of the first workers, and still in `init`. */
  #isStuck({ seat }: Occupant): boolean {
    return seat.newcomer === undefined && this.#marks.read(seat) === 'joining';
  }

  /** @param cause - The failure that this worker is to make up for. */
  async #follow(occupant: Occupant, cause?: WorkerFailure): Promise<void> {
    const { cluster } = this;
    const { seat, worker } = occupant;
    const failure = await worker.ended;
    const attempt = cluster.state.attempt!;
    const isEffect = failure !== undefined && isKnockOn(failure);
    // A death that the job should survive has taken the others' `init` with it.
    const isFalseStart = () =>
      isEffect &&
      this.#isStuck(occupant) &&
      (attempt.firsts.replaced !== undefined || cluster.hasLostFounder);
    for (let left = isEffect ? KNOCK_ON_DELAY_MS : 0; left > 0 && !isFalseStart(); left -= STEP_MS) {
      await sleep(STEP_MS, undefined, { ref: false });
    }
    let next: Seat | undefined;
    await this.#report(async () => {
      if (cluster.isElastic) await this.#noteJoins();
      this.#occupants.delete(occupant);
      if (!failure) return cluster.reportSuccess(isWaiting(occupant));
      if (isFalseStart()) await cluster.reportFalseStart('a worker has died');
      const madeUpFor = isWaiting(occupant) ? cause : undefined;
      const { sequel, newcomer } = await cluster.reportFailure({
        failure,
        seat,
        isWaiting: isWaiting(occupant),
        cause: madeUpFor,
      });
      if (newcomer !== undefined) next = { ...seat, newcomer };
      if (sequel) await announce(`${summarise(failure)}. ${sequel}`);
    });
    if (!next) return;
    // What it has left running may hold a port or a device.
    await worker.gone;
    if (this.#over || this.signal.aborted) return;
    return this.#follow(this.#occupy(next), isWaiting(occupant) ? cause : failure);
  }
}
