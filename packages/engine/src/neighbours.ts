import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { addon } from './addon.js';

function read(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/**
 * Equal for processes that can yield a core to each other. Linux shares time between control groups first,
 * and with autogroups between sessions, and a yield does not cross those lines.
 */
export function schedulingGroup(): string {
  const controlGroup = /^\d+:(?:cpu|cpu,cpuacct|):(.*)$/m.exec(read('/proc/self/cgroup'))?.[1] ?? '';
  const bySession = read('/proc/sys/kernel/sched_autogroup_enabled').startsWith('1');
  return `${controlGroup} ${bySession ? read('/proc/self/autogroup').split(' ')[0] : ''}`;
}

const present = new Set<Neighbours>();
let told: { crowded: boolean; canYield: boolean } | undefined;

/** One context's peers on this machine, which decide how the engine waits. */
export class Neighbours {
  ranks = 1;
  canYield = true;
  readonly cores = availableParallelism();

  add(sameSchedulingGroup: boolean): void {
    this.ranks++;
    this.canYield &&= sameSchedulingGroup;
    present.add(this);
    Neighbours.tellEngine();
  }

  leave(): void {
    if (present.delete(this)) Neighbours.tellEngine();
  }

  private static tellEngine(): void {
    const all = [...present];
    const crowded = all.some(({ ranks, cores }) => ranks > cores);
    const canYield = all.every((each) => each.canYield);
    // Telling the engine wakes its thread, which is too dear to do for each of hundreds of peers.
    if (told?.crowded === crowded && told.canYield === canYield) return;
    told = { crowded, canYield };
    addon.setSharing(crowded, canYield);
  }
}
