import {
  type AutoTransports,
  autoTransports,
  createDevice,
  DistBackendError,
  findBackend,
  searchTransportsFrom,
  type TransportStatus,
  transportStatus,
} from '@allranks/core';
import { parseBackend } from '../call/arguments.js';
import { interfacesOf, type TransportOptions, withInheritedOptions } from './devices.js';

// The transports are optional peers of this package, so a strict package manager shows them only to it.
searchTransportsFrom(import.meta.url);

/** What one rank brings to the choice of a backend. */
export interface BackendOffer {
  /** `auto`, or names joined by commas. All ranks must ask for the same. */
  readonly asked: string;
  /** Whether that names a backend from the registry, and not transports for the built-in one. */
  readonly registered: boolean;
  /** The transports that can run here, in order of preference. For `auto`, only down to one for the network. */
  readonly usable: readonly string[];
  /** How many network interfaces it was told to use. */
  readonly interfaces: number;
  /** For `auto`, why no native transport reaches the network from here, as in "cannot use …". */
  readonly lack?: string;
}

const LONGEST_CAUSE = 240;

/** Keeps the cause. The cure and the folders are left to `allranks doctor`. */
function lackOf({ name, reason = '' }: TransportStatus): string {
  const cause = reason
    .replace(/\s+/g, ' ')
    .replace(/ To build it, .*/, '')
    .replace(/\S*[\\/](?=[^\s\\/]+\.node )/g, '');
  return `cannot use ${name}: ${cause.length > LONGEST_CAUSE ? `${cause.slice(0, LONGEST_CAUSE)}…` : cause}`;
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
  const { names, required, missed }: AutoTransports =
    backend[0] === 'auto'
      ? await autoTransports([...transports.keys()])
      : { names: [...backend], required: true };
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
  const options = required ? transports : withInheritedOptions(names, transports);
  const interfaces = Math.max(1, ...names.map((name) => interfacesOf(name, options).length));
  return { asked, registered: false, usable: names, interfaces, ...(missed && { lack: lackOf(missed) }) };
}

/** Says how two ranks' offers differ, if they do. */
export function differenceOf(a: BackendOffer, b: BackendOffer): [a: string, b: string] | undefined {
  if (a.asked !== b.asked) return [`asks for the backend '${a.asked}'`, `for '${b.asked}'`];
  // The counts are comparable only for one transport.
  if (a.interfaces === b.interfaces || a.usable.at(-1) !== b.usable.at(-1)) return undefined;
  return [`names ${a.interfaces} network interface${a.interfaces === 1 ? '' : 's'}`, `${b.interfaces}`];
}
