import type { ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Worker } from 'node:worker_threads';
import { checkName, checkRanks, checkSettings, parseBackend, wrongType } from '../call/arguments.js';
import { DEFAULT_NAME } from '../group/names.js';
import { offerBackends } from '../join/offer.js';
import { privateFolder } from '../join/private-folder.js';
import { ownMark } from '../join/process-mark.js';
import { declarationPath, readDeclaration, writeDeclaration } from './declaration.js';

/** Options of {@link createCollectiveGroup}. */
export interface CollectiveGroupOptions {
  /** What the workers ask for. Defaults to `'default'`. */
  name?: string;
  /** Each worker's rank: 0 to n - 1, in any order. Defaults to its place in the list. */
  ranks?: readonly number[];
  /** As for `init`. */
  backend?: string | readonly string[];
  /** As for `init`. */
  timeout?: number;
}

/** A group that a driver has declared. The driver is no member of it. */
export interface CollectiveGroupDeclaration {
  /** The group's name. */
  readonly name: string;
  /** The number of workers. */
  readonly size: number;
  /**
   * Withdraws the declaration, as happens anyway when all its workers or the driver have ended. Workers that
   * have joined keep their group.
   */
  close(): void;
}

const where = 'createCollectiveGroup';

const standing = new Set<() => void>();

function withdrawAll(): void {
  for (const withdraw of standing) withdraw();
}

function pathFor(name: string, worker: Worker | ChildProcess): string {
  if (typeof worker?.once !== 'function' || !('threadId' in worker || 'pid' in worker)) {
    throw wrongType(where, 'each worker', 'a Worker of node:worker_threads or a ChildProcess', worker);
  }
  if ('threadId' in worker) {
    if (worker.threadId > 0) return declarationPath(name, process.pid, worker.threadId);
  } else if (worker.pid !== undefined && worker.exitCode === null && worker.signalCode === null) {
    return declarationPath(name, worker.pid, 0);
  }
  throw new RangeError(`${where}: one of the workers has ended, or did not start`);
}

/**
 * Declares a group over worker threads or child processes of this one, as a Ray driver does. It resolves without
 * waiting for them. Each obtains the group with {@link joinCollectiveGroup}, before or after this call.
 *
 * @param workers - A child must be the Node.js process itself, not a shell around it, and share this one's `TMPDIR`.
 * @example
 * ```ts
 * const { Worker } = await import('node:worker_threads');
 * const workers = [0, 1, 2].map(() => new Worker('./trainer.js'));
 * await createCollectiveGroup(workers, { name: 'trainers' });
 * ```
 */
export async function createCollectiveGroup(
  workers: readonly (Worker | ChildProcess)[],
  options: CollectiveGroupOptions = {},
): Promise<CollectiveGroupDeclaration> {
  checkSettings(where, options, ['name', 'ranks', 'backend', 'timeout']);
  if (!Array.isArray(workers) || workers.length === 0) {
    throw wrongType(where, 'workers', 'a list of at least one worker', workers);
  }
  const members: (Worker | ChildProcess)[] = Array.from(workers);
  const size = members.length;
  const name = checkName(where, options.name ?? DEFAULT_NAME);
  const ranks = checkRanks(where, 'ranks', options.ranks ?? [...members.keys()], size);
  if (ranks.length < size)
    throw new RangeError(`${where}: there are ${size} workers, but ${ranks.length} ranks`);
  const backend = options.backend === undefined ? undefined : parseBackend(where, options.backend);
  if (backend) await offerBackends(backend, new Map());
  const paths = members.map((worker) => pathFor(name, worker));
  if (new Set(paths).size < size) throw new RangeError(`${where}: a worker is in the list twice`);
  if (paths.some((path) => readDeclaration(path))) {
    throw new RangeError(`${where}: one of the workers is in a group called '${name}' already`);
  }

  const folder = mkdtempSync(join(privateFolder(), 'group-'));
  let running = size;
  const onExit = () => --running === 0 && close();
  const close = () => {
    if (!standing.delete(close)) return;
    if (standing.size === 0) process.off('exit', withdrawAll);
    for (const worker of members) worker.off('exit', onExit);
    for (const path of [...paths, folder]) rmSync(path, { force: true, recursive: true });
  };
  if (standing.size === 0) process.on('exit', withdrawAll);
  standing.add(close);
  for (const worker of members) worker.once('exit', onExit);
  const shared = {
    driver: ownMark(),
    worldSize: size,
    initMethod: pathToFileURL(join(folder, 'store')).href,
    backend,
    timeout: options.timeout?.toString(),
    secret: randomBytes(32).toString('hex'),
  };
  try {
    for (const [index, path] of paths.entries()) writeDeclaration(path, { ...shared, rank: ranks[index] });
  } catch (error) {
    close();
    throw error;
  }
  return { name, size, close };
}
