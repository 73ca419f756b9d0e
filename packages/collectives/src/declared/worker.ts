import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { DistTimeoutError } from '@allranks/core';
import { checkName, checkSettings } from '../call/arguments.js';
import { getGroup, isInitialized } from '../group/get-group.js';
import { DEFAULT_NAME } from '../group/names.js';
import type { ProcessGroup } from '../group/process-group.js';
import { init } from '../init/init.js';
import type { InitOptions } from '../join/init-options.js';
import { DEFAULT_TIMEOUT } from '../join/settings.js';
import { type Declaration, declarationPath, readDeclaration } from './declaration.js';

/** Options of {@link joinCollectiveGroup}. `timeout` also limits the wait for the declaration, and replaces the driver's. */
export type JoinOptions = Pick<InitOptions, 'timeout' | 'heartbeatTimeout' | 'signal' | 'transports'>;

const POLL_MS = 20;

const joining = new Map<string, Promise<ProcessGroup>>();

async function awaitDeclaration(
  name: string,
  { timeout = DEFAULT_TIMEOUT, signal }: JoinOptions,
): Promise<Declaration> {
  const path = declarationPath(name, process.pid, threadId);
  for (const end = performance.now() + timeout; ; await sleep(POLL_MS)) {
    signal?.throwIfAborted();
    const declaration = readDeclaration(path);
    if (declaration) return declaration;
    if (performance.now() >= end) {
      throw new DistTimeoutError(
        `No driver declared a group called '${name}' for this worker within ${timeout} ms. ` +
          'Check the name, and that the driver calls createCollectiveGroup with this very thread or process.',
      );
    }
  }
}

async function join(name: string, options: JoinOptions): Promise<ProcessGroup> {
  const { rank, worldSize, initMethod, backend, secret, ...declared } = await awaitDeclaration(name, options);
  const timeout = options.timeout ?? (declared.timeout === undefined ? undefined : Number(declared.timeout));
  return init({ ...options, name, rank, worldSize, initMethod, backend, secret, timeout, late: false });
}

/**
 * In a worker, obtains the group that its driver declares with {@link createCollectiveGroup}. The first call
 * waits for the declaration and for the other workers. Later ones, and `getGroup(name)`, give the same group.
 *
 * @example
 * ```ts
 * const trainers = await joinCollectiveGroup('trainers');
 * await trainers.allReduce(new Float32Array(1024));
 * ```
 */
export async function joinCollectiveGroup(
  name: string = DEFAULT_NAME,
  options: JoinOptions = {},
): Promise<ProcessGroup> {
  checkName('joinCollectiveGroup', name);
  checkSettings('joinCollectiveGroup', options, ['timeout', 'heartbeatTimeout', 'signal', 'transports']);
  if (isInitialized(name)) return getGroup(name);
  if (!joining.has(name))
    joining.set(
      name,
      join(name, options).finally(() => joining.delete(name)),
    );
  return joining.get(name)!;
}
