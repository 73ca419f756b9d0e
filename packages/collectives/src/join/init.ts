import { publish, releaseName, reserveName } from '../group/registry.js';
import { log } from '../observe/debug-level.js';
import { ProcessGroup } from '../process-group.js';
import { offerBackends } from './backends.js';
import { Deadline } from './deadline.js';
import { openGroup } from './fabric.js';
import type { InitOptions } from './init-options.js';
import { openSession } from './session.js';
import { readSettings } from './settings.js';

/** Subgroups derive theirs from this. */
const WORLD_ID = 2;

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
  const settings = readSettings(options);
  const { name, timeout, worldSize } = settings;
  options.signal?.throwIfAborted();
  log('info', settings.rank, `joining group '${name}' of ${worldSize} ranks, as process ${process.pid}`);
  reserveName('init', name);
  const deadline = new Deadline(timeout, options.signal);
  try {
    const session = await openSession(
      settings,
      await offerBackends(settings.backend, settings.transports),
      deadline,
    );
    try {
      const ranks = Array.from({ length: worldSize }, (_, rank) => rank);
      const group = await openGroup(
        session,
        { id: WORLD_ID, name, ranks, timeout },
        session.offers,
        deadline,
      );
      return publish(group, new ProcessGroup(group));
    } finally {
      await session.users.leave();
    }
  } catch (error) {
    releaseName(name);
    throw error;
  } finally {
    deadline.stop();
  }
}
