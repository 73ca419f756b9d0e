import { readSwitch } from '@allranks/core';
import { show } from '../call/arguments.js';
import { observeOperations } from './events.js';

/**
 * How much a rank says on stderr. `info` logs groups and failures. `detail` also logs each operation, puts the
 * call's stack into its error, and has each collective checked before it runs.
 */
export type DebugLevel = 'off' | 'info' | 'detail';

const LEVELS: readonly DebugLevel[] = ['off', 'info', 'detail'];

let level: DebugLevel | undefined;
let stopObserving: (() => void) | undefined;

function adopt(what: string, value: unknown): DebugLevel {
  const known = LEVELS.find((each) => typeof value === 'string' && each === value.toLowerCase());
  if (!known) {
    const Wrong = typeof value === 'string' ? RangeError : TypeError;
    throw new Wrong(`${what} must be 'off', 'info' or 'detail', but got ${show(value)}`);
  }
  stopObserving?.();
  stopObserving = known === 'off' ? undefined : observeOperations();
  level = known;
  return known;
}

/** This thread's debug level: the last that was set, or else that of `ALLRANKS_DEBUG`. */
export function getDebugLevel(): DebugLevel {
  if (level) return level;
  const value = readSwitch('ALLRANKS_DEBUG');
  return adopt('ALLRANKS_DEBUG', value === true ? 'info' : value || 'off');
}

/**
 * Sets this thread's debug level. Logs and stacks follow it at once. Collectives are checked if any rank is at
 * `detail` when it calls `init`.
 *
 * @example
 * ```ts
 * setDebugLevel('info');
 * await world.barrier();
 * setDebugLevel('off');
 * ```
 */
export function setDebugLevel(level: DebugLevel): void {
  adopt('setDebugLevel: level', level);
}

/** Stands for the rank of a newcomer that has none yet. */
export const NO_RANK = -1;

/** Writes a line to stderr, whatever the level. */
export function say(rank: number, text: string): void {
  const who = rank === NO_RANK ? 'newcomer' : `rank ${rank}`;
  process.stderr.write(`[allranks ${new Date().toISOString().slice(11, -1)} ${who}] ${text}\n`);
}

/** Callers give names and counts only: settings, options and addresses may hold secrets. */
export function log(least: 'info' | 'detail', rank: number, text: string): void {
  if (LEVELS.indexOf(getDebugLevel()) >= LEVELS.indexOf(least)) say(rank, text);
}
