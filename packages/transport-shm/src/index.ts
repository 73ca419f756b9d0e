/**
 * The `shm` transport: rings in shared memory between the ranks of one host. Importing this package registers it.
 *
 * @packageDocumentation
 */
import { type Device, registerTransport, type Transport } from '@allranks/core';
import { createLinkDevice, instructionSet, loadAddon } from '@allranks/engine';
import { linkOptions, type ShmOptions } from './options.js';

export type { ShmOptions };

/** The `shm` transport, with its options typed. */
export interface ShmTransport extends Transport {
  /** Starts to listen for the ranks of this host. */
  createDevice(options?: ShmOptions | Readonly<Record<string, unknown>>): Promise<Device>;
}

interface Addon {
  link: object;
  /** What the system refuses this process, or an empty string. */
  obstacle(): string;
}

const load = () => loadAddon<Addon>(import.meta.url, 'shm');

/**
 * The `shm` transport.
 *
 * @example
 * ```ts
 * const device = await shmTransport.createDevice({ memoryBudget: 2 ** 20 });
 * await device.close();
 * ```
 */
export const shmTransport: ShmTransport = {
  name: 'shm',
  traits: { priority: 400, reach: 'host' },
  isAvailable() {
    if (process.platform !== 'linux') return `It needs Linux. On ${process.platform}, use the backend 'uv'.`;
    try {
      // This throws if the engine's binary does not load.
      instructionSet();
      const obstacle = load().obstacle();
      return obstacle === '' || `This process ${obstacle}. Use the backend 'tcp'.`;
    } catch (error) {
      return (error as Error).message;
    }
  },
  async createDevice(given = {}) {
    const options = linkOptions(given as ShmOptions);
    return createLinkDevice({ link: load().link, options });
  },
};

registerTransport(shmTransport);
