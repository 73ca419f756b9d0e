import { setTimeout as sleep } from 'node:timers/promises';
import { isAlive } from '../join/process-mark.js';
import { GONE, isSame, type Stage, type Ticket, WAITING, type WaitingRoom } from './waiting-room.js';

/** How long a newcomer has to answer, and for how long its answer holds. */
const ANSWER_MS = 1000;

/** Asks newcomers to promise that they come to a trial. Only that shows whether one on another host lives. */
export class RollCall {
  /** Those that are coming. One that gives no answer is dropped, and queues again if it lives. */
  readonly answers: Promise<Ticket[]>;
  readonly #coming = new Set<string>();
  #endedAt: number | undefined;

  /**
   * @param overrules - Whether to call those too that an earlier call has left at another stage. Only a doorkeeper
   * may whose members have just met: any other may have a successor, whose trial it would spoil.
   */
  constructor(
    private readonly room: WaitingRoom,
    readonly trial: number,
    tickets: readonly Ticket[],
    private readonly overrules: boolean,
  ) {
    this.answers = Promise.all(tickets.map((ticket) => this.#call(ticket)))
      .then(() => tickets.filter(({ id }) => this.#coming.has(id)))
      .finally(() => {
        this.#endedAt = performance.now();
      });
    // Nobody may ever ask for them.
    this.answers.catch(() => {});
  }

  get isOver(): boolean {
    return this.#endedAt !== undefined;
  }

  /** Whether all of these have answered, and not long ago. */
  covers(ids: Iterable<string>): boolean {
    return performance.now() - this.#endedAt! < ANSWER_MS && [...ids].every((id) => this.#coming.has(id));
  }

  async #call({ id, place }: Ticket): Promise<void> {
    const { room, trial } = this;
    const called: Stage = { is: 'called', trial };
    const end = performance.now() + ANSWER_MS;
    if (!(await room.move(id, WAITING, called))) {
      if (!this.overrules) return;
      await room.move(id, await room.stage(id), called);
    }
    let stage: Stage;
    do {
      await sleep(1);
      if (performance.now() > end || isAlive(place.process) === false) await room.move(id, called, GONE);
      stage = await room.stage(id);
    } while (isSame(stage, called));
    if (isSame(stage, { is: 'coming', trial })) this.#coming.add(id);
    else if (stage.is === 'gone') await room.remove(id);
  }
}
