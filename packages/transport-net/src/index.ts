/**
 * The `net` transport: TCP on `node:net`, in plain TypeScript. It needs no binary, so it runs wherever Node does.
 * Importing this package registers it.
 *
 * @packageDocumentation
 */
import { type Device, registerTransport, type Transport } from '@allranks/core';
import { planListener, type SocketOptions } from '@allranks/core/sockets';
import { listen } from './listen.js';
import { NetDevice } from './net-device.js';

/** Options of the `net` transport, as in `init({ transports: { net } })`. Of several interfaces, it uses the first. */
export type NetOptions = SocketOptions;

/**
 * The `net` transport.
 *
 * @example
 * ```ts
 * const device = await netTransport.createDevice({ hostname: '127.0.0.1', port: [29600, 29699] });
 * await device.close();
 * ```
 */
export const netTransport: Transport & {
  /** Starts to listen. */
  createDevice(options?: NetOptions): Promise<Device>;
} = {
  name: 'net',
  traits: { priority: 100, takesInterfaces: true },
  isAvailable: () => true,
  async createDevice(options: NetOptions = {}) {
    const plan = await planListener('net', options);
    return new NetDevice(plan, await listen(plan));
  },
};

registerTransport(netTransport);
