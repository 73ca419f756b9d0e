import { DistNetworkError, DistTimeoutError } from '@allranks/core';
import { checkFlag, checkSettings } from '../call/arguments.js';
import { closedError, listRanks, subjectOf } from '../group/explain.js';
import { deriveId, Group } from '../group/group.js';
import type { ShrinkOptions } from '../options.js';
import type { ProcessGroup } from '../process-group.js';
import { whenAborted, whenElapsed } from '../work/triggers.js';
import { agree, type Verdict } from './agreement.js';
import { Survivors } from './survivors.js';

const SHRINK = 'shrink';

/** The one agreement of a group's survivors. Every call of `shrink` on that group waits for the same. */
class Recovery {
  readonly #group: Group;
  readonly #survivors: Survivors;
  #verdict: Promise<Verdict> | undefined;
  successor: Promise<ProcessGroup> | undefined;

  constructor(group: Group) {
    this.#group = group;
    this.#survivors = new Survivors(group);
  }

  async verdict({ timeout = this.#group.timeout, signal }: ShrinkOptions): Promise<Verdict> {
    const stops = [this.#survivors.attend()];
    try {
      // Members that are still waiting in an operation must come out of it to take part.
      this.#group.abort('it called shrink');
      this.#verdict ??= agree(this.#survivors);
      return await new Promise((resolve, reject) => {
        this.#verdict!.then(resolve, reject);
        stops.push(whenElapsed(timeout, () => reject(this.#lateness(timeout))));
        stops.push(whenAborted(signal, () => reject(signal!.reason)));
      });
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** Throws unless this rank may go on. */
  check({ members, quorum }: Verdict, allowMinority: boolean | undefined): void {
    const group = this.#group;
    const subject = subjectOf(group, SHRINK);
    if (!group.lane.open) throw closedError(group, SHRINK);
    const survivors = members.map((member) => group.ranks[member]);
    if (!members.includes(group.rank)) {
      throw new DistNetworkError(
        `${subject} failed: ${listRanks(survivors)} had lost this rank, and went on.`,
        {
          code: 'ERR_DIST_EXPELLED',
          ranks: survivors,
        },
      );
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

const recoveries = new WeakMap<Group, Recovery>();

async function succeed(old: Group, { members }: Verdict, present: (group: Group) => ProcessGroup) {
  const { fabric, name, timeout } = old;
  const ranks = members.map((member) => old.ranks[member]);
  const owner = old.owner === old ? undefined : old.owner;
  const id = deriveId(old.id, SHRINK, members);
  const face = present(new Group({ fabric, id, name, ranks, timeout, owner, predecessor: old }));
  await old.close();
  return face;
}

/** @param present - Gives the new group its public face and the name. */
export function shrink(
  group: Group,
  options: ShrinkOptions,
  present: (group: Group) => ProcessGroup,
): Promise<ProcessGroup> {
  checkSettings(SHRINK, options, ['timeout', 'signal', 'allowMinority']);
  checkFlag(SHRINK, 'allowMinority', options.allowMinority);
  const { signal, allowMinority } = options;
  const recovery = recoveries.get(group) ?? new Recovery(group);
  recoveries.set(group, recovery);
  if (recovery.successor) return recovery.successor;
  if (!group.lane.open) return Promise.reject(closedError(group, SHRINK));
  if (signal?.aborted) return Promise.reject(signal.reason);
  return recovery.verdict(options).then((verdict) => {
    if (!recovery.successor) recovery.check(verdict, allowMinority);
    recovery.successor ??= succeed(group, verdict, present);
    return recovery.successor;
  });
}
