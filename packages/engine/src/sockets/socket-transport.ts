import type { Device, Transport, TransportTraits } from '@allranks/core';
import { loadAddon } from '@allranks/core';
import { planListener, type SocketOptions } from '@allranks/core/sockets';
import { loadEngine } from '../addon.js';
import { createLinkDevice, type LinkTable } from '../link-device.js';

/** What sets one transport over IP apart from the others. */
export interface SocketTransportDefinition<Options extends SocketOptions> {
  /** The name of the transport and of its addon. */
  name: string;
  /** `import.meta.url` of a file in the package's `dist` folder. */
  moduleUrl: string;
  /** Its priority, and whether several interfaces are striped. Otherwise it listens on the first. */
  traits?: TransportTraits;
  /** Set this if the link is built on the kit's epoll classes. */
  linuxOnly?: boolean;
  /** The names of the options that it takes besides {@link SocketOptions}. Any other is a `TypeError`. */
  optionNames?: readonly (keyof Options & string)[];
  /** Checks those options, and gives what the link's `listen` needs of them. */
  linkOptions?(options: Options): Record<string, string> | Promise<Record<string, string>>;
}

/** A transport over IP, with its options typed. */
export interface SocketTransport<Options extends SocketOptions = SocketOptions> extends Transport {
  /** Starts to listen. */
  createDevice(options?: Options | Readonly<Record<string, unknown>>): Promise<Device>;
}

/**
 * Makes a transport of an addon whose link listens as `ListenPlan` in `allranks/kit/endpoint.h` tells it to.
 * The link may end its address with a slash and any text, which then ends every address that peers dial.
 *
 * @example
 * ```ts
 * import { registerTransport } from '@allranks/core';
 * import { defineSocketTransport } from '@allranks/engine/sockets';
 *
 * registerTransport(defineSocketTransport({ name: 'sctp', moduleUrl: import.meta.url }));
 * ```
 */
export function defineSocketTransport<Options extends SocketOptions = SocketOptions>(
  definition: SocketTransportDefinition<Options>,
): SocketTransport<Options> {
  const { name, traits, moduleUrl, linuxOnly, optionNames = [] } = definition;
  const load = () => loadAddon<{ link: LinkTable }>(moduleUrl, name).link;

  return {
    name,
    traits,
    isAvailable() {
      if (linuxOnly && process.platform !== 'linux') {
        return `It needs Linux. On ${process.platform}, the backend 'uv' gives unencrypted TCP.`;
      }
      try {
        loadEngine();
        load();
        return true;
      } catch (error) {
        return (error as Error).message;
      }
    },
    async createDevice(given = {}) {
      const { hosts, ports, candidates } = await planListener(name, given as Options, optionNames);
      const own = await definition.linkOptions?.(given as Options);
      return createLinkDevice({
        link: load(),
        options: {
          ...own,
          hosts: hosts.join(','),
          first_port: String(ports[0]),
          last_port: String(ports[1]),
        },
        candidates(listening) {
          const [endpoints, suffix = ''] = listening.split(/(\/.*)/);
          return candidates(endpoints!.split(',')).map(({ address, scope }) => ({
            address: address + suffix,
            scope,
          }));
        },
      });
    },
  };
}
