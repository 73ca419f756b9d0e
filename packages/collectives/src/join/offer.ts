import {
  autoTransports,
  createDevice,
  DistBackendError,
  findBackend,
  searchTransportsFrom,
  transportStatus,
  transportTraits,
} from '@allranks/core';
import { parseBackend } from '../call/arguments.js';
import { interfacesOf, type TransportOptions } from './devices.js';

// The transports are optional peers of this package, so a strict package manager shows them only to it.
searchTransportsFrom(import.meta.url);

/** What one rank brings to the choice of a backend. */
export interface BackendOffer {
  /** `auto`, or names joined by commas. All ranks must ask for the same. */
  readonly asked: string;
  /** Whether that names a backend from the registry, and not transports for the built-in one. */
  readonly registered: boolean;
  /** The transports that can run here, in order of preference. */
  readonly usable: readonly string[];
  /** How many network interfaces it was told to use. */
  readonly interfaces: number;
}

/**
 * Whether a backend is installed and can run here. For a list, whether all of it can.
 *
 * @example
 * ```ts
 * if (!(await isBackendAvailable('auto'))) console.error('No transport is installed.');
 * ```
 */
export async function isBackendAvailable(name: string): Promise<boolean> {
  const offer = offerBackends(parseBackend('isBackendAvailable', name), new Map());
  return offer.then(Boolean, () => false);
}

/** Finds out what can run here. Throws if something that was named cannot. */
export async function offerBackends(
  backend: readonly string[],
  transports: TransportOptions,
): Promise<BackendOffer> {
  const { names, required } =
    backend[0] === 'auto' ? await autoTransports([...transports.keys()]) : { names: backend, required: true };
  const asked = required ? names.join(',') : 'auto';
  for (const name of required ? names : []) {
    if (await findBackend(name)) {
      if (names.length === 1) return { asked, registered: true, usable: [], interfaces: 1 };
      throw new DistBackendError(
        `'${name}' is a whole backend, and cannot be in a list with transports. Name it alone.`,
      );
    }
    // The registry words the refusal, with the reason and the alternatives.
    if (!(await transportStatus(name)).available) await (await createDevice(name)).close();
  }
  const interfaces = Math.max(1, ...names.map((name) => interfacesOf(name, transports).length));
  return { asked, registered: false, usable: names, interfaces };
}

/** Says how two ranks' offers differ, if they do. */
export function differenceOf(a: BackendOffer, b: BackendOffer): [a: string, b: string] | undefined {
  if (a.asked !== b.asked) return [`asks for the backend '${a.asked}'`, `for '${b.asked}'`];
  if (a.interfaces === b.interfaces) return undefined;
  return [`names ${a.interfaces} network interface${a.interfaces === 1 ? '' : 's'}`, `${b.interfaces}`];
}

/** The transports that all ranks have, in order of preference. `'auto'` needs none after one that reaches all. */
export function agreeOnTransports(offers: readonly BackendOffer[], oneHost: boolean): string[] {
  const common = offers[0].usable.filter((name) => offers.every(({ usable }) => usable.includes(name)));
  const last = common.findIndex((name) => transportTraits(name).reach === 'network');
  if (last >= 0) return offers[0].asked === 'auto' ? common.slice(0, last + 1) : common;
  if (oneHost && common.length > 0) return common;
  const have = [...new Set(offers.map(({ usable }) => usable.join(' and ')))].join('; ');
  throw new DistBackendError(
    `No transport reaches all ranks, which are on ${oneHost ? 'one host' : 'several hosts'} and have: ${have}. ` +
      "Install the same transport for the network everywhere, and use the backend 'auto'.",
    { code: 'ERR_DIST_BACKEND_UNAVAILABLE' },
  );
}
