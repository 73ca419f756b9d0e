/**
 * The `ibverbs` transport: InfiniBand and RoCE through libibverbs. Importing this package registers it.
 * It was tested on Soft-RoCE only.
 *
 * @packageDocumentation
 */
import { registerTransport } from '@allranks/core';
import { defineSocketTransport, type SocketTransport } from '@allranks/engine/sockets';
import { isAvailable } from './availability.js';
import { type IbverbsOptions, OPTION_NAMES, readOptions } from './options.js';

export type { IbverbsOptions } from './options.js';

/**
 * The `ibverbs` transport. All data goes through the RDMA device, and nothing falls back to sockets.
 *
 * @example
 * ```ts
 * const device = await ibverbsTransport.createDevice({ device: 'mlx5_0:1', gidIndex: 3 });
 * await device.close();
 * ```
 */
export const ibverbsTransport: SocketTransport<IbverbsOptions> = {
  ...defineSocketTransport<IbverbsOptions>({
    name: 'ibverbs',
    traits: { priority: -Infinity },
    moduleUrl: import.meta.url,
    optionNames: OPTION_NAMES,
    linkOptions: readOptions,
  }),
  isAvailable,
};

registerTransport(ibverbsTransport);
