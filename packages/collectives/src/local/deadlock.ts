import { DistError } from '@allranks/core';
import { listRanks } from '../call/wording.js';
import { say } from '../observe/debug-level.js';
import { awaitersOf } from './awaiters.js';
import type { LocalJob } from './local-job.js';
import type { LocalRank } from './local-rank.js';
import type { OwnBusiness } from './own-business.js';
import type { WakefulClock } from './wakeful-clock.js';

const LOOK_MS = 100;
/** Longer than a collective waits before it compares its call with its peers', so that a mismatch is reported as one. */
const QUIET_LOOKS = 4;
/** When ranks that may or may not be deadlocked are described on stderr: before a test runner gives up on them. */
const NOTICE_LOOKS = 30;
/** A group's timeout of this length or more is a last resort, and no part of what the program means to do. */
const LAST_RESORT_MS = 5000;
const MOST_CALLS = 4;

/** What one rank is doing. */
interface Standing {
  readonly rank: number;
  readonly state: 'returned' | 'blocked' | 'unknown';
  readonly text: string;
  readonly site?: string;
}

function listCalls(calls: readonly string[]): string {
  const distinct = [...new Set(calls)];
  const more = distinct.length > MOST_CALLS ? [`${distinct.length - MOST_CALLS} more`] : [];
  return [...distinct.slice(0, MOST_CALLS), ...more].join(' and ');
}

async function standingOf({ rank, state, waits, frameName }: LocalRank): Promise<Standing> {
  if (state !== 'running') return { rank, state: 'returned', text: 'has returned' };
  const all = await Promise.all(
    Array.from(waits, async ({ group, describe, resolve }) => {
      const { names, site } = await awaitersOf(resolve);
      return { call: `${describe()} in group '${group.name}'`, blocks: names.includes(frameName), site };
    }),
  );
  const blocking = all.filter(({ blocks }) => blocks);
  const others = listCalls(all.flatMap(({ blocks, call }) => (blocks ? [] : call)));
  const pending = others && `, with ${others} pending`;
  if (blocking.length === 0)
    return { rank, state: 'unknown', text: `waits for a promise of its own${pending}` };
  const text = `waits for ${listCalls(blocking.map(({ call }) => call))}${pending}`;
  return { rank, state: 'blocked', text, site: blocking[0].site };
}

const linesOf = (standings: readonly Standing[]) =>
  standings.map(({ rank, text }) => `\n  rank ${rank} ${text}`).join('');

/** The places are frames of the stack, which a test runner maps to the source and shows. */
function deadlockError(standings: readonly Standing[]): DistError {
  const ranks = standings.flatMap(({ rank, state }) => (state === 'blocked' ? rank : []));
  const error = new DistError(
    `Deadlock in runLocal: ${listRanks(ranks)} can never go on. Check that every rank makes the matching call.` +
      linesOf(standings),
    { code: 'ERR_DIST_DEADLOCK', ranks },
  );
  const frames = standings.flatMap(({ rank, site }) => (site ? `\n    at rank ${rank} (${site})` : []));
  if (frames.length > 0) error.stack = `${error.name}: ${error.message}${frames.join('')}`;
  return error;
}

/**
 * Declares a deadlock only on proof: no frame is under way, no deadline or signal will end a wait, the ranks have
 * no business of their own, and the function of each has returned or is suspended on a call of its groups.
 */
export class DeadlockWatch {
  #deeds = 0;
  #quietLooks = 0;

  constructor(
    private readonly jobs: readonly LocalJob[],
    private readonly clock: WakefulClock,
    private readonly business: OwnBusiness,
    private readonly fail: (error: DistError) => void,
  ) {
    clock.set(LOOK_MS, this.#look);
  }

  readonly #look = (): void => {
    const { clock, business } = this;
    clock.set(LOOK_MS, this.#look);
    this.#quietLooks = business.deeds === this.#deeds && clock.deferred === 0 ? this.#quietLooks + 1 : 0;
    this.#deeds = business.deeds;
    // From then on only what is pending holds the process, as in a real job.
    clock.keepProcessAlive(this.#quietLooks < QUIET_LOOKS);
    const isNoticeDue = this.#quietLooks === NOTICE_LOOKS;
    if (this.#quietLooks === 0 || (this.#quietLooks % QUIET_LOOKS !== 0 && !isNoticeDue)) return;
    const isClosedOff = !this.#hasLimits() && !business.mayWakeRank;
    if (isClosedOff || (isNoticeDue && !business.isAtWork)) void this.#judge(isClosedOff, isNoticeDue);
  };

  #hasLimits(): boolean {
    const { jobs, clock } = this;
    if (jobs.some(({ supervisor }) => supervisor.signals > 0)) return true;
    const usual = new Set([Infinity, ...jobs.flatMap(({ groups }) => groups.map(({ timeout }) => timeout))]);
    return [...clock.alarms].some(
      ({ delay, isDeadline }) => isDeadline && (delay < LAST_RESORT_MS || !usual.has(delay)),
    );
  }

  /** It takes only microtasks, so no rank can move meanwhile. */
  async #judge(isClosedOff: boolean, isNoticeDue: boolean): Promise<void> {
    const ranks = this.jobs.map(({ supervisor }) => supervisor);
    const waiting = ranks.find(({ state, waits }) => state === 'running' && waits.size > 0);
    if (!waiting) return;
    const standings = await Promise.all(ranks.map(standingOf));
    if (isClosedOff && standings.every(({ state }) => state !== 'unknown'))
      this.fail(deadlockError(standings));
    else if (isNoticeDue) {
      const quiet = `no rank of runLocal has moved for ${(NOTICE_LOOKS * LOOK_MS) / 1000} s`;
      say(
        waiting.rank,
        `${quiet}, though a timeout, a signal or other code may yet change that:${linesOf(standings)}`,
      );
    }
  }
}
