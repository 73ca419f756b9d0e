// Finds a worker's tree in Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';

/** The variable whose value is a worker's own, and which its descendants inherit. */
export const MARK = 'ALLRANKS_WORKER';

const PF_EXITING = 4;
const MOST_LISTINGS = 8;
const LONGEST_EXEC_MS = 500;

/** A process as /proc shows it. */
export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly session: number;
  /** In clock ticks since boot. It tells the process from a later one with its id. */
  readonly started: number;
  /** Whether it has begun to exit. A zombie with other threads has not. */
  readonly ended: boolean;
  /** Changes with each `exec`, and is missing during one. */
  readonly image: string | undefined;
  /** What {@link markOf} has found. */
  mark?: string;
}

/** What tells a worker's processes from all others. */
export interface Lineage {
  /** The worker's value of {@link MARK}. */
  readonly mark: string;
  readonly pid: number;
  readonly started: number;
  /** The launcher's. */
  readonly session: number;
  /** By id, the start of each process that was found before. It may have lost its parent since. */
  readonly found: Record<number, number>;
}

/** Gives nothing for a process that is gone, and on a system without /proc. */
export function readEntry(name: number | 'self'): ProcessEntry | undefined {
  try {
    const line = readFileSync(`/proc/${name}/stat`, 'latin1');
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
    return {
      pid: Number.parseInt(line, 10),
      parent: Number(fields[1]),
      session: Number(fields[3]),
      started: Number(fields[19]),
      ended: (Number(fields[6]) & PF_EXITING) !== 0 && (fields[0] !== 'Z' || fields[17] === '1'),
      image: fields[23] === '0' ? undefined : `${fields[23]} ${fields[25]}`,
    };
  } catch {
    return undefined;
  }
}

/** The living processes, the oldest first. */
export function readTable(): ProcessEntry[] {
  const seen = new Set<string>();
  const table: ProcessEntry[] = [];
  // One that ends between the listing and its turn may have left a child that the listing lacks.
  for (let round = 0, again = true; again && round < MOST_LISTINGS; round++) {
    again = false;
    for (const name of readdirSync('/proc')) {
      if (seen.has(name) || !/^\d+$/.test(name)) continue;
      seen.add(name);
      const entry = readEntry(Number(name));
      if (entry && !entry.ended) table.push(entry);
      else again = true;
    }
  }
  return table.sort((a, b) => a.started - b.started);
}

function readMark(entry: ProcessEntry): string {
  try {
    let before = entry;
    for (let tries = 0; tries < LONGEST_EXEC_MS; tries++) {
      const variables = readFileSync(`/proc/${entry.pid}/environ`, 'latin1');
      const after = readEntry(entry.pid);
      if (after?.started !== entry.started || after.ended) break;
      if (variables) return `\0${variables}`.split(`\0${MARK}=`)[1]?.split('\0')[0] ?? '';
      // In the middle of an `exec`, a process seems to have no variables.
      if (after.image && after.image === before.image) break;
      if (!after.image) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      before = after;
    }
  } catch {}
  return '';
}

/** The mark with which a process's program began. Empty if it had none, or may not be read. */
export function markOf(entry: ProcessEntry): string {
  entry.mark ??= readMark(entry);
  return entry.mark;
}

/**
 * A worker's processes: those with its mark, and their descendants that have none. Another mark is that of a
 * launcher within the worker, which ends its own. As from a process group, one can leave with a new session.
 */
export function membersOf(lineage: Lineage, table: readonly ProcessEntry[]): ProcessEntry[] {
  const candidates = table.filter(
    ({ started, session }) =>
      started >= lineage.started && (session === lineage.session || session === lineage.pid),
  );
  const members = new Map<number, ProcessEntry>();
  for (let size = -1; size < members.size; ) {
    size = members.size;
    for (const entry of candidates) {
      const knownStart = entry.pid === lineage.pid ? lineage.started : lineage.found[entry.pid];
      const descends = markOf(entry) ? markOf(entry) === lineage.mark : members.has(entry.parent);
      if (knownStart === entry.started || descends) members.set(entry.pid, entry);
    }
  }
  for (const { pid, started } of members.values()) lineage.found[pid] = started;
  return [...members.values()];
}
