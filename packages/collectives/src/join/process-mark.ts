import { readFileSync, readlinkSync } from 'node:fs';
import { hostIdentity } from '@allranks/core';

/**
 * Names a process so that others on its machine can see whether it lives. Until ranks have connections,
 * this is the only way to tell one that died from one that is slow.
 */
export interface ProcessMark {
  readonly pid: number;
  /** Equal for processes that see the same process ids. Empty where the system does not say. */
  readonly space: string;
  /** Tells the process from a later one with its id. */
  readonly started: string;
}

function statOf(process: number | 'self'): { pid: number; state: string; started: string } {
  // qemu makes up a process's own stat, with a start time that others do not see. Its main thread's is real.
  const pid = process === 'self' ? readlinkSync('/proc/self') : process;
  const line = readFileSync(`/proc/${pid}/task/${pid}/stat`, 'latin1');
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return { pid: Number.parseInt(line, 10), state: fields[0], started: fields[19] };
}

function namespace(kind: string): string {
  try {
    return readlinkSync(`/proc/self/ns/${kind}`);
  } catch {
    return '';
  }
}

function readOwnMark(): ProcessMark {
  try {
    const { pid, started } = statOf('self');
    const space = namespace('pid');
    if (pid === process.pid && space) {
      return { pid, space: hostIdentity().machine + space + namespace('time'), started };
    }
  } catch {}
  return { pid: process.pid, space: '', started: '' };
}

let own: ProcessMark | undefined;

export function ownMark(): ProcessMark {
  own ??= readOwnMark();
  return own;
}

/** Whether {@link isAlive} can know. Another thread of this process may have ended unseen. */
export function isInSight({ pid, space }: ProcessMark): boolean {
  return space !== '' && space === ownMark().space && pid !== process.pid;
}

/** Gives `undefined` for a process that is out of sight or stopped. */
export function isAlive(mark: ProcessMark): boolean | undefined {
  if (!isInSight(mark)) return undefined;
  try {
    const { state, started } = statOf(mark.pid);
    if (started !== mark.started || state === 'Z' || state === 'X') return false;
    return state === 'T' ? undefined : true;
  } catch {
    // The file may only be hidden from this user.
    try {
      process.kill(mark.pid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
    }
    return undefined;
  }
}
