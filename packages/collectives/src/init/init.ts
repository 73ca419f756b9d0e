import { appendFileSync } from 'node:fs';
import { readVariable } from '@allranks/core';
import { WorldDoor } from '../admission/door.js';
import { Newcomer } from '../admission/newcomer.js';
import type { GroupState, Names } from '../backend/group-state.js';
import { currentNames, publish, reserveName } from '../group/names.js';
import { ProcessGroup } from '../group/process-group.js';
import { Deadline } from '../join/deadline.js';
import { Holdings } from '../join/holdings.js';
import type { InitOptions } from '../join/init-options.js';
import { type DoorMaker, JoinedJob } from '../join/job.js';
import { wholeNumber } from '../join/launch.js';
import { readSettings, type Settings } from '../join/settings.js';
import { WaitNotice } from '../join/wait-notice.js';
import { log, NO_RANK } from '../observe/debug-level.js';

const makeDoor: DoorMaker = (job, session, world) => new WorldDoor(job, session, world);

/** Tells a launcher that replaces workers how far this one has come. A world of one on the side does not count. */
function mark(progress: 'joining' | 'joined', { worldSize }: InitOptions): void {
  const path = readVariable('ALLRANKS_JOIN_MARK');
  try {
    if (path && worldSize !== 1) appendFileSync(path, `${progress}\n`);
  } catch {
    // The launcher does without.
  }
}

/** Gives nothing to a newcomer that must take the rank of the worker that it replaces, since the others wait for that. */
async function join(
  settings: Settings,
  names: Names,
  deadline: Deadline,
  standsIn: boolean,
): Promise<GroupState | undefined> {
  const job = new JoinedJob(settings, new Holdings(names), makeDoor);
  try {
    if (settings.rank !== NO_RANK) return await job.joinWorld(deadline);
    const newcomer = new Newcomer(job, settings, deadline);
    return (await newcomer.arrive()) || !standsIn ? await newcomer.join() : undefined;
  } finally {
    await job.users.leave();
  }
}

/**
 * Joins the other ranks, and resolves once all have come and are connected. Under `allranks run`, `torchrun`,
 * `mpirun` or `srun` it needs no options. With no launcher, it gives a world of one. With `late`, it waits until a
 * running group admits this process.
 *
 * @example
 * ```ts
 * const world = await init();
 * const gradient = new Float32Array(1024).fill(world.rank);
 * await world.allReduce(gradient, { op: 'avg' });
 * await world.close();
 * ```
 */
export async function init(options: InitOptions = {}): Promise<ProcessGroup> {
  const settings = await readSettings(options);
  const { name, timeout, worldSize } = settings;
  options.signal?.throwIfAborted();
  const isLate = settings.rank === NO_RANK;
  const replaced = isLate ? wholeNumber('ALLRANKS_REPLACES', readVariable('ALLRANKS_REPLACES')) : undefined;
  const how = isLate ? 'late' : `of ${worldSize} ranks`;
  log('info', settings.rank, `joining group '${name}' ${how}, as process ${process.pid}`);
  const names = currentNames();
  reserveName(names, 'init', name);
  mark('joining', options);
  const deadline = new Deadline(timeout, options.signal, new WaitNotice(settings.rank, name));
  const inItsPlace = () => readSettings({ ...options, late: false, rank: replaced });
  try {
    const group =
      (await join(settings, names, deadline, replaced !== undefined)) ??
      (await join(await inItsPlace(), names, deadline, false))!;
    mark('joined', options);
    return publish(group, new ProcessGroup(group));
  } catch (error) {
    names.delete(name);
    throw error;
  } finally {
    deadline.stop();
  }
}
