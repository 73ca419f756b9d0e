import { pathToFileURL } from 'node:url';
import type { Backend } from './backend.js';
import { DistBackendError } from './errors.js';
import { findPackages, packageNames } from './package-search.js';
import { backends, packages, searchPaths, transports } from './registry-state.js';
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

/**
 * The transports of allranks, in the order in which `'auto'` loads them. The traits are for whatever has the name
 * and states none: the transport's first release, or a user's replacement.
 */
const OURS = new Map<string, TransportTraits>([
  ['shm', { priority: 400, reach: 'host' }],
  ['tcp', { priority: 300, takesInterfaces: true }],
  ['tls', { priority: -Infinity, takesInterfaces: true }],
  ['uv', { priority: 200, takesInterfaces: true }],
  ['net', { priority: 100, takesInterfaces: true, lastResort: true }],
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
  // A CommonJS bundle has no URL, and nothing is installed beside a `data:` module.
  if (moduleUrl && !/^(?!file:)[a-z]{2,}:/i.test(moduleUrl)) searchPaths.add(moduleUrl);
}

/**
 * Says how to load the package of a transport or a backend where it is not found installed. A bundler follows the
 * `import()`, so the package is in the bundle, and still loads only when it is needed.
 *
 * @example
 * ```ts no-run
 * registerPackage('@allranks/transport-net', () => import('@allranks/transport-net'));
 * ```
 */
export function registerPackage(name: string, load: () => Promise<unknown>): void {
  if (typeof name !== 'string' || !/^(@allranks\/|allranks-)(transport|backend)-./.test(name)) {
    throw new TypeError(`registerPackage needs a name like @allranks/transport-net, but got ${String(name)}`);
  }
  if (typeof load !== 'function') throw new TypeError(`Package '${name}' needs a function that imports it`);
  packages.set(name, load);
}

/** What imports the package of a transport or a backend, if there is one. */
function loaderOf(name: string, kind: 'transport' | 'backend'): (() => Promise<unknown>) | undefined {
  const names = packageNames(kind, name);
  const [path] = findPackages(names);
  return path
    ? () => import(pathToFileURL(path).href)
    : names.map((each) => packages.get(each)).find(Boolean);
}

/** Loads a package unless something has the name. Gives why that cannot run, or `null` if there is no package. */
async function obstacleOf(name: string, kind: 'transport' | 'backend'): Promise<string | undefined | null> {
  const known = kind === 'transport' ? transports : backends;
  try {
    if (!known.has(name)) {
      const load = loaderOf(name, kind);
      if (!load) return null;
      await load();
    }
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
  const standIn =
    available.length === 0 && name !== 'net' && transportTraits(name).priority > 0
      ? ' The package @allranks/transport-net needs no binary: install it, and in a bundled program import it.'
      : '';
  return new DistBackendError(
    `The backend '${name}' is not available. ${reason} Available here: ${available.join(', ') || 'none'}.${standIn}`,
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
  const lastResort = stated?.lastResort ?? OURS.get(key)?.lastResort ?? false;
  return { priority, reach, takesInterfaces, lastResort };
}

/** The transport for the network that a user of this platform should have, or that is installed in its place. */
function expectedTransport(): string {
  const native = process.platform === 'linux' ? ['tcp', 'uv'] : ['uv'];
  const installed = listTransports();
  const hasBinaries = /^(linux-(x64|arm64)|darwin-(x64|arm64)|win32-x64)$/.test(
    `${process.platform}-${process.arch}`,
  );
  return native.find((name) => installed.includes(name)) ?? (hasBinaries ? native[0] : 'net');
}

/** What the backend `'auto'` stands for here. */
export interface AutoTransports {
  /** In order of preference. */
  names: string[];
  /** Whether it is one that the job must have, and may lack: where TLS is configured, or nothing is available. */
  required: boolean;
  /** Where no native transport reaches the network: the one that should, and why it cannot. */
  missed?: TransportStatus;
}

/**
 * What the backend `'auto'` stands for here: the available transports by priority, down to the first of allranks
 * that reaches the network.
 *
 * @param configured - The transports that the user gave options for.
 * @param options - With `all` it goes on to the last, for a rank whose peers lack its first choice.
 */
export async function autoTransports(
  configured: readonly string[] = [],
  options: { all?: boolean } = {},
): Promise<AutoTransports> {
  // Somebody who has set up certificates must never get plain text, not even where tls is not installed.
  if (configured.includes('tls') || TLS_VARIABLES.some(readVariable)) {
    return { names: ['tls'], required: true };
  }
  const priorityOf = (name: string) => transportTraits(name).priority;
  const isOursForNetwork = (name: string) => OURS.has(name) && transportTraits(name).reach === 'network';
  const names: string[] = [];
  let least = -Infinity;
  for (const name of new Set([...OURS.keys(), ...transports.keys()])) {
    if (priorityOf(name) <= least || !(await transportStatus(name)).available) continue;
    names.push(name);
    if (!options.all && isOursForNetwork(name)) least = priorityOf(name);
  }
  names.sort((a, b) => priorityOf(b) - priorityOf(a));
  if (names.length === 0) return { names: [expectedTransport()], required: true };
  if (names.some((name) => isOursForNetwork(name) && !transportTraits(name).lastResort)) {
    return { names, required: false };
  }
  const expected = await transportStatus(expectedTransport());
  return { names, required: false, ...(!expected.available && { missed: expected }) };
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
  const installed = [...OURS.keys()].filter((name) => transports.has(name) || loaderOf(name, 'transport'));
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
