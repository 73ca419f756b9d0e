import { publish, releaseName, reserveName } from '../group/names.js';
import { ProcessGroup } from '../group/process-group.js';
import { log } from '../observe/debug-level.js';
import { Deadline } from './deadline.js';
import type { InitOptions } from './init-options.js';
import { JoinedJob } from './job.js';
import { readSettings } from './settings.js';
import { WaitNotice } from './wait-notice.js';

/**
 * Joins the other ranks, and resolves once all have come and are connected. Under `allranks run`, `torchrun`,
 * `mpirun` or `srun` it needs no options. With no launcher, it gives a world of one.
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
  log('info', settings.rank, `joining group '${name}' of ${worldSize} ranks, as process ${process.pid}`);
  reserveName('init', name);
  const deadline = new Deadline(timeout, options.signal, new WaitNotice(settings.rank, name));
  const job = new JoinedJob(settings);
  try {
    const group = await job.joinWorld(deadline).finally(() => job.users.leave());
    return publish(group, new ProcessGroup(group));
  } catch (error) {
    releaseName(name);
    throw error;
  } finally {
    deadline.stop();
  }
}
