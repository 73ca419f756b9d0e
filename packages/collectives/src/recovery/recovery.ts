import type { Channel, GroupIdentity, SurvivorOptions } from '@allranks/core';
import { DistNetworkError, DistTimeoutError } from '@allranks/core';
import { listRanks, subjectOf } from '../call/wording.js';
import { whenAborted, whenElapsed } from '../work/triggers.js';
import { agree, type Verdict } from './agreement.js';
import type { Network } from './probe.js';
import { Survivors } from './survivors.js';

const SHRINK = 'shrink';

/** The one agreement of a group's survivors. Every call of `shrink` on that group waits for the same. */
export class Recovery {
  readonly #group: GroupIdentity;
  readonly #survivors: Survivors;
  readonly #clock: Network['clock'];
  #verdict: Promise<Verdict> | undefined;

  constructor(group: GroupIdentity, channel: Channel, network: Network) {
    this.#group = group;
    this.#clock = network.clock;
    this.#survivors = new Survivors(group, channel, network);
  }

  async survivors({ timeout, signal, allowMinority }: SurvivorOptions): Promise<number[]> {
    const stops = [this.#survivors.attend()];
    try {
      this.#verdict ??= agree(this.#survivors);
      const verdict = await new Promise<Verdict>((resolve, reject) => {
        this.#verdict!.then(resolve, reject);
        stops.push(whenElapsed(timeout, () => reject(this.#lateness(timeout)), this.#clock));
        stops.push(whenAborted(signal, () => reject(signal.reason)));
      });
      this.#check(verdict, allowMinority);
      return [...verdict.members];
    } finally {
      for (const stop of stops) stop();
    }
  }

  close(): void {
    this.#survivors.closed = true;
  }

  /** Throws unless this rank may go on. */
  #check({ members, quorum }: Verdict, allowMinority: boolean): void {
    const group = this.#group;
    const subject = subjectOf(group, SHRINK);
    const survivors = members.map((member) => group.ranks[member]);
    if (!members.includes(group.rank)) {
      const message = `${subject} failed: ${listRanks(survivors)} had lost this rank, and went on.`;
      throw new DistNetworkError(message, { code: 'ERR_DIST_EXPELLED', ranks: survivors });
    }
    if (quorum || allowMinority) return;
    const { expulsion } = this.#survivors;
    if (expulsion) {
      const message =
        `${subject} failed: ${listRanks(expulsion.ranks)} has declared this rank lost, and the others may be ` +
        'going on without it. This process was stopped or cut off for longer than the heartbeat timeout.';
      throw new DistNetworkError(message, { code: expulsion.code, ranks: expulsion.ranks, cause: expulsion });
    }
    const ranks = this.#survivors.cutOff(members);
    throw new DistNetworkError(
      `${subject} failed: this side (${listRanks(survivors)}) has no majority, and the other ` +
        `(${ranks.length > 0 ? listRanks(ranks) : 'the rest'}) is not known to be dead and may be going on. ` +
        'Restart the job, or pass `allowMinority: true` if two sides may both continue.',
      { code: 'ERR_DIST_NO_QUORUM', ranks },
    );
  }

  #lateness(timeout: number): DistTimeoutError {
    const ranks = this.#survivors.awaited();
    return new DistTimeoutError(
      `${subjectOf(this.#group, SHRINK)} failed: it timed out after ${timeout} ms` +
        `${ranks.length > 0 ? ` waiting for ${listRanks(ranks)}` : ''}. Every member that lives must call ` +
        'shrink() or close(). Call shrink() again to wait on.',
      { ranks },
    );
  }
}
