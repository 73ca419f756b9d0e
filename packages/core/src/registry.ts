import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Backend } from './backend.js';
import { DistBackendError } from './errors.js';
import type { Device, DeviceOptions, Transport, TransportTraits } from './transport.js';
import { readVariable } from './variables.js';

/** What is known of a transport. */
export interface TransportStatus {
  /** Its name, in lower case. */
  readonly name: string;
  /** Whether it can run here. */
  readonly available: boolean;
  /** If not, why, and what to do. */
  readonly reason?: string;
}

interface Registry {
  readonly transports: Map<string, Transport>;
  readonly searchPaths: Set<string>;
  backends?: Map<string, Backend>;
}

// Under a global symbol, so that all installed copies of this package share it. Its shape may only grow.
const shared = globalThis as Record<symbol, Registry | undefined>;
const KEY = Symbol.for('allranks.registry');
shared[KEY] ??= { transports: new Map(), searchPaths: new Set() };
const registry = shared[KEY];
registry.backends ??= new Map();
const { transports, backends } = registry;

/**
 * The transports of allranks, in the order in which `'auto'` loads them. The traits are for whatever has the name
 * and states none: the transport's first release, or a user's replacement.
 */
const OURS = new Map<string, TransportTraits>([
  ['shm', { priority: 400, reach: 'host' }],
  ['tcp', { priority: 300, takesInterfaces: true }],
  ['tls', { priority: -Infinity, takesInterfaces: true }],
  ['uv', { priority: 200, takesInterfaces: true }],
  ['ibverbs', { priority: -Infinity }],
]);
const TLS_VARIABLES = ['ALLRANKS_TLS_CERT', 'ALLRANKS_TLS_KEY', 'ALLRANKS_TLS_CA'];

function normalise(name: unknown, kind = 'transport'): string {
  if (typeof name !== 'string' || !/^[a-z0-9][a-z0-9_-]*$/i.test(name)) {
    throw new TypeError(
      `A ${kind}'s name has letters, digits, - and _ only, but got ${JSON.stringify(name)}`,
    );
  }
  return name.toLowerCase();
}

/**
 * Makes a transport known by its name, in place of any that had the name before. A package called
 * `@allranks/transport-<name>` or `allranks-transport-<name>` that does this when it is imported is found
 * without being imported by the user.
 *
 * @example
 * ```ts
 * registerTransport({ name: 'plain', isAvailable: () => true, createDevice: () => createDevice('tcp') });
 * ```
 */
export function registerTransport(transport: Transport): void {
  const name = normalise(transport?.name);
  if (typeof transport.isAvailable !== 'function' || typeof transport.createDevice !== 'function') {
    throw new TypeError(`Transport '${name}' needs the functions isAvailable and createDevice`);
  }
  const { priority = 0, reach = 'network' } = transport.traits ?? {};
  if (typeof priority !== 'number' || Number.isNaN(priority) || (reach !== 'host' && reach !== 'network')) {
    throw new TypeError(
      `Transport '${name}' needs a number as its priority, and 'host' or 'network' as its reach`,
    );
  }
  backends.delete(name);
  transports.set(name, transport);
}

/**
 * Makes a backend known by its name, in place of any that had the name before. A package called
 * `@allranks/backend-<name>` or `allranks-backend-<name>` that does this when it is imported is found without
 * being imported by the user. `'auto'` never takes a backend.
 */
export function registerBackend(backend: Backend): void {
  const name = normalise(backend?.name, 'backend');
  if (typeof backend.isAvailable !== 'function' || typeof backend.join !== 'function') {
    throw new TypeError(`Backend '${name}' needs the functions isAvailable and join`);
  }
  if (name === 'auto' || OURS.has(name) || transports.has(name)) {
    throw new RangeError(`A backend cannot be called '${name}': that name chooses transports`);
  }
  backends.set(name, backend);
}

/**
 * Also looks for transport and backend packages where the given module would find them. The program's main
 * module and the working directory are always searched.
 *
 * @param moduleUrl - The module's `import.meta.url`.
 */
export function searchTransportsFrom(moduleUrl: string): void {
  registry.searchPaths.add(moduleUrl);
}

function locate(name: string, kind = 'transport'): string | undefined {
  const main = process.argv[1] ? [resolve(process.argv[1])] : [];
  for (const base of [...main, ...registry.searchPaths, import.meta.url, join(process.cwd(), 'index.js')]) {
    for (const specifier of [`@allranks/${kind}-${name}`, `allranks-${kind}-${name}`]) {
      try {
        return createRequire(base).resolve(specifier);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
  }
  return undefined;
}

/** Loads a package unless something has the name. Gives why that cannot run, or `null` if there is no package. */
async function obstacleOf(name: string, kind: 'transport' | 'backend'): Promise<string | undefined | null> {
  const known = kind === 'transport' ? transports : backends;
  try {
    const path = known.has(name) ? '' : locate(name, kind);
    if (path === undefined) return null;
    if (path) await import(pathToFileURL(path).href);
    if (!known.has(name)) return `Its package is installed, but did not register a ${kind} called '${name}'.`;
    const answer = await known.get(name)!.isAvailable();
    return answer === true ? undefined : answer || 'It cannot run on this machine.';
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

async function refusal(name: string, reason: string): Promise<DistBackendError> {
  const others = await Promise.all(listTransports().map(transportStatus));
  const available = others.filter((other) => other.available).map((other) => other.name);
  return new DistBackendError(
    `The backend '${name}' is not available. ${reason} Available here: ${available.join(', ') || 'none'}.`,
    { code: 'ERR_DIST_BACKEND_UNAVAILABLE' },
  );
}

/**
 * The backend of a name, which is loaded first if need be, or nothing if the name is not a backend's.
 *
 * @throws `DistBackendError` if it cannot be loaded or cannot run here.
 */
export async function findBackend(name: string): Promise<Backend | undefined> {
  const key = normalise(name, 'backend');
  if (OURS.has(key) || transports.has(key)) return undefined;
  const reason = await obstacleOf(key, 'backend');
  if (typeof reason === 'string') throw await refusal(key, reason);
  return backends.get(key);
}

/** What a transport that has been loaded says of itself, with the defaults filled in. */
export function transportTraits(name: string): Required<TransportTraits> {
  const key = normalise(name);
  const stated = transports.get(key)?.traits ?? OURS.get(key);
  const { priority = 0, reach = 'network', takesInterfaces = false } = stated ?? {};
  return { priority, reach, takesInterfaces };
}

/**
 * What the backend `'auto'` stands for here: the available transports by priority, down to the first of allranks
 * that reaches the network.
 *
 * @param configured - The transports that the user gave options for.
 */
export async function autoTransports(configured: readonly string[] = []): Promise<{
  /** In order of preference. */
  names: string[];
  /** Whether it is one that the job must have, and may lack: where TLS is configured, or nothing is available. */
  required: boolean;
}> {
  // Somebody who has set up certificates must never get plain text, not even where tls is not installed.
  if (configured.includes('tls') || TLS_VARIABLES.some(readVariable)) {
    return { names: ['tls'], required: true };
  }
  const priorityOf = (name: string) => transportTraits(name).priority;
  const names: string[] = [];
  let least = -Infinity;
  for (const name of new Set([...OURS.keys(), ...transports.keys()])) {
    if (priorityOf(name) <= least || !(await transportStatus(name)).available) continue;
    names.push(name);
    if (OURS.has(name) && transportTraits(name).reach === 'network') least = priorityOf(name);
  }
  names.sort((a, b) => priorityOf(b) - priorityOf(a));
  return names.length > 0 ? { names, required: false } : { names: ['tcp'], required: true };
}

/** Loads a transport if it is installed, and says whether it can run here. */
export async function transportStatus(name: string): Promise<TransportStatus> {
  const key = normalise(name);
  const obstacle = await obstacleOf(key, 'transport');
  if (obstacle === undefined) return { name: key, available: true };
  const cure = OURS.has(key)
    ? `the package @allranks/transport-${key}`
    : `allranks-transport-${key} or @allranks/backend-${key}, or import the module that registers it`;
  return { name: key, available: false, reason: obstacle ?? `It is not installed. Install ${cure}.` };
}

/**
 * The names of the transports that are registered, and of those of allranks that are installed.
 * {@link transportStatus} says whether one can run here.
 */
export function listTransports(): string[] {
  const installed = [...OURS.keys()].filter((name) => transports.has(name) || locate(name) !== undefined);
  return [...new Set([...installed, ...transports.keys()])];
}

/**
 * Makes a device of the named transport, which is loaded first if need be.
 *
 * @throws `DistBackendError` if the transport is not installed or cannot run here.
 * @example
 * ```ts
 * const device = await createDevice('tcp', { hostname: '127.0.0.1' });
 * const context = device.createContext(0, 2);
 * ```
 */
export async function createDevice(
  name: string,
  options: DeviceOptions & Readonly<Record<string, unknown>> = {},
): Promise<Device> {
  const status = await transportStatus(name);
  if (status.available) return transports.get(status.name)!.createDevice(options);
  throw await refusal(status.name, status.reason!);
}
