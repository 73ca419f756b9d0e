import { type HostIdentity, hostIdentity } from '@allranks/core';
import { addon } from './addon.js';
import { type CpuShare, cpuShare, readSystemFile as read } from './cpu-share.js';
import { Crowding } from './crowding.js';

/**
 * Equal for processes that can yield a core to each other. Linux shares time between control groups first,
 * and with autogroups between sessions, and a yield does not cross those lines.
 */
function schedulingGroup(): string {
  const controlGroup = /^\d+:(?:cpu|cpu,cpuacct|):(.*)$/m.exec(read('/proc/self/cgroup'))?.[1] ?? '';
  const bySession = read('/proc/sys/kernel/sched_autogroup_enabled').startsWith('1');
  return `${controlGroup} ${bySession ? read('/proc/self/autogroup').split(' ')[0] : ''}`;
}

/** Where this process runs, and on what. */
export interface Place extends HostIdentity {
  readonly scheduling: string;
  readonly cpu: CpuShare;
}

/** It reads a dozen files. */
export const findPlace = (): Place => ({ ...hostIdentity(), scheduling: schedulingGroup(), cpu: cpuShare() });

const present = new Set<Neighbours>();
let told = { crowded: false, canYield: true };

/** One context's peers on this machine, which decide how the engine waits. */
export class Neighbours {
  private readonly crowding: Crowding;
  private sameSchedulingGroup = true;

  constructor(own: CpuShare) {
    this.crowding = new Crowding(own);
    present.add(this);
    Neighbours.tellEngine();
  }

  add(share: CpuShare, sameSchedulingGroup: boolean): void {
    this.crowding.add(share);
    this.sameSchedulingGroup &&= sameSchedulingGroup;
    Neighbours.tellEngine();
  }

  leave(): void {
    if (present.delete(this)) Neighbours.tellEngine();
  }

  private static tellEngine(): void {
    const all = [...present];
    const exceedsQuota = all.some(({ crowding }) => crowding.exceedsQuota);
    const crowded = exceedsQuota || all.some(({ crowding }) => crowding.sharesCores);
    // On a core that nobody else wants, a yield uses up a quota as fast as spinning does.
    const canYield = !exceedsQuota && all.every((each) => each.sameSchedulingGroup);
    // Telling the engine wakes its thread, which is too dear to do for each of hundreds of peers.
    if (told.crowded === crowded && told.canYield === canYield) return;
    told = { crowded, canYield };
    addon.setSharing(crowded, canYield);
  }
}
