import {
  BaseContext,
  type Candidate,
  type Context,
  type ContextOptions,
  checkContextArguments,
  type Device,
  DistBackendError,
} from '@allranks/core';
import { addon, startEngine } from './addon.js';
import { identify } from './array-identity.js';
import { interfacesOf } from './link-address.js';
import { NativeMessenger } from './native-messenger.js';
import { findPlace, type Place } from './neighbours.js';
import type { OpenLink } from './route.js';
import { VERSION } from './version.js';

/** What an addon exports as `link` with `allranks_export_link`: an opaque, tagged external. */
export type LinkTable = object;

/** Options of {@link createLinkDevice}. */
export interface LinkDeviceOptions {
  /** The addon's table. */
  link: LinkTable;
  /** Passed to the link's `listen`. */
  options?: Readonly<Record<string, string>>;
  /** Turns the address that the link reports into those that peers try, in order. By default it is the only one. */
  candidates?(address: string): readonly Candidate[];
}

class LinkDevice implements Device {
  private readonly contexts = new Set<Context>();
  private closing?: Promise<void>;
  private place?: Place;

  constructor(
    private readonly links: readonly OpenLink[],
    private readonly release: () => unknown,
  ) {}

  createContext(rank: number, size: number, options: ContextOptions = {}): Context {
    if (this.closing) throw new DistBackendError('The device is closed.', { code: 'ERR_DIST_CLOSED' });
    checkContextArguments(rank, size, options);
    this.place ??= findPlace();
    const messenger = new NativeMessenger(rank, size, options, this.links, this.place, () =>
      this.contexts.delete(context),
    );
    const context = new BaseContext(rank, size, messenger, options);
    this.contexts.add(context);
    return context;
  }

  combine(fallback: Device): Device | undefined {
    if (!(fallback instanceof LinkDevice)) return undefined;
    return new LinkDevice([...this.links, ...fallback.links], () =>
      Promise.all([this.close(), fallback.close()]),
    );
  }

  stripe(others: readonly Device[]): Device | undefined {
    const devices = [this, ...others];
    const [{ name, domain }] = this.links;
    const links: OpenLink[] = [];
    for (const device of devices) {
      if (!(device instanceof LinkDevice) || device.links.length > 1) return undefined;
      links.push(device.links[0]);
    }
    if (links.some((link) => link.name !== name || link.domain !== domain)) return undefined;
    const [candidates, ...stripes] = links.flatMap(interfacesOf);
    const handles = links.flatMap((link) => link.handles);
    return new LinkDevice([{ handles, name, domain, candidates, stripes }], () =>
      Promise.all(devices.map((device) => device.close())),
    );
  }

  close(): Promise<void> {
    this.closing ??= Promise.all([...this.contexts].map((context) => context.close())).then(async () => {
      await this.release();
    });
    return this.closing;
  }
}

/**
 * Makes a device out of a native link. The engine adds all that the link ABI leaves out.
 *
 * @throws `DistBackendError` if the link was built for another ABI version, or cannot listen.
 * @example
 * ```ts
 * const { link } = loadAddon<{ link: LinkTable }>(import.meta.url, 'pigeon');
 * registerTransport({ name: 'pigeon', isAvailable: () => true, createDevice: () => createLinkDevice({ link }) });
 * ```
 */
export function createLinkDevice(options: LinkDeviceOptions): Device {
  // Only links of one engine can be combined, so installed copies of one version all use the first one's.
  const key = Symbol.for(`allranks.engine@${VERSION}`);
  const shared = globalThis as Record<symbol, typeof openDevice | undefined>;
  const device = (shared[key] ?? openDevice)(options);
  shared[key] ??= openDevice;
  return device;
}

function openDevice({ link, options = {}, candidates }: LinkDeviceOptions): Device {
  let opened: ReturnType<typeof addon.listen>;
  let code = 'ERR_DIST_RESOURCES';
  try {
    startEngine();
    code = 'ERR_DIST_BACKEND';
    opened = addon.listen(link, Object.entries(options).flat().map(String), identify);
  } catch (cause) {
    if (cause instanceof TypeError || cause instanceof DistBackendError) throw cause;
    throw new DistBackendError(`Cannot make a device: ${(cause as Error).message}`, { code, cause });
  }
  const { handle, name, domain, address } = opened;
  try {
    const reachableAt = candidates?.(address) ?? [{ address, scope: 'network' }];
    return new LinkDevice([{ handles: [handle], name, domain, candidates: reachableAt }], () =>
      addon.unlisten(handle),
    );
  } catch (error) {
    addon.unlisten(handle);
    throw error;
  }
}
