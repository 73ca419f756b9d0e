import {
  createDevice,
  type Device,
  type DeviceOptions,
  DistBackendError,
  searchTransportsFrom,
  transportStatus,
} from '@allranks/core';
import { wrongType } from '../call/arguments.js';
import { variable } from './launchers.js';

// The transports are optional peers of this package, so a strict package manager shows them only to it.
searchTransportsFrom(import.meta.url);

/** The user's options, by the transport's name in lower case. */
export type TransportOptions = ReadonlyMap<string, Readonly<Record<string, unknown>>>;

/** What one rank brings to the choice of transports. */
export interface BackendOffer {
  /** `auto`, or names joined by commas. All ranks must ask for the same. */
  readonly asked: string;
  /** Those that can run here, in order of preference. */
  readonly usable: readonly string[];
  /** How many network interfaces it was told to use. */
  readonly interfaces: number;
}

const AUTO = ['shm', 'tcp', 'uv'];
const OVER_SOCKETS = ['tcp', 'tls', 'uv'];
const TLS_VARIABLES = ['ALLRANKS_TLS_CERT', 'ALLRANKS_TLS_KEY', 'ALLRANKS_TLS_CA'];

/** Gives names in lower case, or `['auto']`. */
export function parseBackend(where: string, backend: unknown): string[] {
  const list: unknown[] =
    typeof backend === 'string' ? backend.split(',') : Array.isArray(backend) ? backend : [];
  const names = [
    ...new Set(Array.from(list, (name) => (typeof name === 'string' ? name.trim().toLowerCase() : ''))),
  ];
  const valid = names.every(
    (name) => /^[a-z0-9][a-z0-9_-]*$/.test(name) && (name !== 'auto' || names.length === 1),
  );
  if (valid && names.length > 0) return names;
  throw wrongType(where, 'backend', "'auto', a transport's name or a list of names", backend);
}

/**
 * Whether a backend is installed and can run here. For a list, whether all of it can.
 *
 * @example
 * ```ts
 * const backend = (await isBackendAvailable('ibverbs')) ? 'ibverbs' : 'auto';
 * ```
 */
export async function isBackendAvailable(name: string): Promise<boolean> {
  const names = parseBackend('isBackendAvailable', name);
  return names[0] === 'auto'
    ? (await usableOf(AUTO)).length > 0
    : (await usableOf(names)).length === names.length;
}

async function usableOf(names: readonly string[]): Promise<string[]> {
  const statuses = await Promise.all(names.map(transportStatus));
  return statuses.filter(({ available }) => available).map(({ name }) => name);
}

/** The interfaces that a transport was told to use, where there is more than one. */
function interfacesOf(name: string, transports: TransportOptions): string[] {
  const { iface, hostname } = transports.get(name) ?? {};
  if (!OVER_SOCKETS.includes(name) || hostname !== undefined) return [];
  const given = iface ?? variable('ALLRANKS_SOCKET_IFNAME') ?? variable('GLOO_SOCKET_IFNAME');
  const list = typeof given === 'string' ? given.split(',').filter((each) => each.trim()) : given;
  return Array.isArray(list) && list.length > 1 ? list : [];
}

/** Finds out what can run here. Throws if a transport that was named cannot. */
export async function offerBackends(
  backend: readonly string[],
  transports: TransportOptions,
): Promise<BackendOffer> {
  const wantsTls = transports.has('tls') || TLS_VARIABLES.some(variable);
  const asked = backend[0] === 'auto' && wantsTls ? ['tls'] : backend;
  let usable: string[];
  if (asked[0] === 'auto') {
    usable = await usableOf(AUTO.slice(0, -1));
    if (!usable.includes('tcp')) usable.push(...(await usableOf(['uv'])));
  } else usable = await usableOf(asked);
  const lacking =
    asked[0] !== 'auto' ? asked.find((name) => !usable.includes(name)) : usable[0] ? undefined : 'tcp';
  // The registry words the refusal, with the reason and the alternatives.
  if (lacking) await (await createDevice(lacking)).close();
  const interfaces = Math.max(1, ...usable.map((name) => interfacesOf(name, transports).length));
  return { asked: asked.join(','), usable, interfaces };
}

/** Says how two ranks' offers differ, if they do. */
export function differenceOf(a: BackendOffer, b: BackendOffer): [a: string, b: string] | undefined {
  if (a.asked !== b.asked) return [`asks for the backend '${a.asked}'`, `for '${b.asked}'`];
  if (a.interfaces === b.interfaces) return undefined;
  return [`names ${a.interfaces} network interface${a.interfaces === 1 ? '' : 's'}`, `${b.interfaces}`];
}

/** The transports that all ranks have, in order of preference. */
export function agreeOnBackends(offers: readonly BackendOffer[], oneHost: boolean): string[] {
  const common = offers[0].usable.filter((name) => offers.every(({ usable }) => usable.includes(name)));
  if (common.some((name) => oneHost || name !== 'shm')) return common;
  const have = [...new Set(offers.map(({ usable }) => usable.join(' and ')))].join('; ');
  throw new DistBackendError(
    `No transport reaches all ranks, which are on ${oneHost ? 'one host' : 'several hosts'} and have: ${have}. ` +
      "Install @allranks/transport-tcp everywhere, and use the backend 'auto' or 'shm,tcp'.",
    { code: 'ERR_DIST_BACKEND_UNAVAILABLE' },
  );
}

/**
 * Makes one device out of a preference list.
 *
 * @param rail - Which of the interfaces to use, where several were named.
 */
export async function openDevice(
  names: readonly string[],
  transports: TransportOptions,
  placement: DeviceOptions,
  rail: number,
): Promise<Device> {
  let device: Device | undefined;
  try {
    for (const name of names) {
      const interfaces = interfacesOf(name, transports);
      const chosen = interfaces.length > 0 ? { iface: interfaces[rail % interfaces.length] } : {};
      const next = await createDevice(name, { ...placement, ...transports.get(name), ...chosen });
      const combined = device ? device.combine?.(next) : next;
      if (!combined) {
        await next.close();
        throw new DistBackendError(
          `The backends ${names.join(', ')} cannot serve one group together: only native transports can. Name one of them.`,
        );
      }
      device = combined;
    }
    return device!;
  } catch (error) {
    await device?.close();
    throw error;
  }
}
