import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DistBackendError } from './errors.js';
import type { Device, DeviceOptions, Transport } from './transport.js';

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
}

// Under a global symbol, so that all installed copies of this package share it. Its shape may only grow.
const shared = globalThis as Record<symbol, Registry | undefined>;
const KEY = Symbol.for('allranks.registry');
shared[KEY] ??= { transports: new Map(), searchPaths: new Set() };
const registry = shared[KEY];

const OURS = ['shm', 'tcp', 'tls', 'uv', 'ibverbs'];

function normalise(name: unknown): string {
  if (typeof name !== 'string' || !/^[a-z0-9][a-z0-9_-]*$/i.test(name)) {
    throw new TypeError(
      `A transport's name has letters, digits, - and _ only, but got ${JSON.stringify(name)}`,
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
  registry.transports.set(name, transport);
}

/**
 * Also looks for transport packages where the given module would find them. The program's main module and
 * the working directory are always searched.
 *
 * @param moduleUrl - The module's `import.meta.url`.
 */
export function searchTransportsFrom(moduleUrl: string): void {
  registry.searchPaths.add(moduleUrl);
}

function locate(name: string): string | undefined {
  const main = process.argv[1] ? [resolve(process.argv[1])] : [];
  for (const base of [...main, ...registry.searchPaths, import.meta.url, join(process.cwd(), 'index.js')]) {
    for (const specifier of [`@allranks/transport-${name}`, `allranks-transport-${name}`]) {
      try {
        return createRequire(base).resolve(specifier);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
  }
  return undefined;
}

async function whyUnavailable(name: string): Promise<string | undefined> {
  if (!registry.transports.has(name)) {
    const path = locate(name);
    if (path === undefined) {
      return OURS.includes(name)
        ? `It is not installed. Install the package @allranks/transport-${name}.`
        : `It is not installed. Install allranks-transport-${name}, or import the module that registers it.`;
    }
    await import(pathToFileURL(path).href);
  }
  const transport = registry.transports.get(name);
  if (!transport) return `Its package is installed, but did not register a transport called '${name}'.`;
  const answer = await transport.isAvailable();
  if (answer === true) return undefined;
  return answer || 'It cannot run on this machine.';
}

/** Loads a transport if it is installed, and says whether it can run here. */
export async function transportStatus(name: string): Promise<TransportStatus> {
  const key = normalise(name);
  const reason = await whyUnavailable(key).catch((error: unknown) =>
    error instanceof Error ? error.message : String(error),
  );
  return reason === undefined ? { name: key, available: true } : { name: key, available: false, reason };
}

/**
 * The names of the transports that are registered, and of those of allranks that are installed.
 * {@link transportStatus} says whether one can run here.
 */
export function listTransports(): string[] {
  const installed = OURS.filter((name) => registry.transports.has(name) || locate(name) !== undefined);
  return [...new Set([...installed, ...registry.transports.keys()])];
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
  if (status.available) return registry.transports.get(status.name)!.createDevice(options);
  const others = await Promise.all(listTransports().map(transportStatus));
  const available = others.filter((other) => other.available).map((other) => other.name);
  throw new DistBackendError(
    `The backend '${status.name}' is not available. ${status.reason} Available here: ${available.join(', ') || 'none'}.`,
    { code: 'ERR_DIST_BACKEND_UNAVAILABLE' },
  );
}
