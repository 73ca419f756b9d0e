import type { Channel } from '@allranks/core';
import { listRanks } from '../group/explain.js';
import type { Group } from '../group/group.js';
import type { Session } from '../join/session.js';
import type { CheckedChannel } from './checked-channel.js';
import { log } from './debug-level.js';
import type { TraceFile } from './trace-file.js';

/** This thread's groups that are not closed. */
export const openGroups = new Set<Group>();

/** What watches the groups of one `init`. Each part is loaded only if it was asked for. */
export class Instruments {
  trace: TraceFile | undefined;
  #opening: Promise<void> | undefined;
  #Checked: typeof CheckedChannel | undefined;

  /** @param checks - Whether any rank asked for checks. They take all ranks, so then all make them. */
  constructor(private readonly checks: boolean) {}

  /** Comes before the first group is made. Later calls do nothing more. */
  open(session: Session): Promise<void> {
    this.#opening ??= this.#open(session);
    return this.#opening;
  }

  async #open(session: Session): Promise<void> {
    const folder = process.env.ALLRANKS_TRACE;
    if (folder) this.trace = new (await import('./trace-file.js')).TraceFile(folder, session);
    if (this.checks) this.#Checked = (await import('./checked-channel.js')).CheckedChannel;
  }

  /** Opens the channel of one of a group's lanes. */
  openChannel(group: Group, id: number): Channel {
    const channel = group.executor.openChannel(id, group.ranks);
    return this.#Checked && group.size > 1 ? new this.#Checked(group, channel) : channel;
  }

  opened(group: Group): void {
    const { name, ranks, rank, backend, timeout } = group;
    openGroups.add(group);
    this.trace?.addGroup(group);
    const facts = `${listRanks(ranks)} over ${backend}, timeout ${timeout} ms${this.checks ? ', checked' : ''}`;
    log('info', ranks[rank], `opened group '${name}': ${facts}`);
  }

  closed(group: Group): void {
    openGroups.delete(group);
    log('info', group.ranks[group.rank], `closed group '${group.name}'`);
  }

  close(): void {
    this.trace?.close();
  }
}
