import { inspect } from 'node:util';
import { readVariable } from '@allranks/core';
import type { SocketOptions } from '@allranks/engine/sockets';

/**
 * Options of the `ibverbs` transport, as in `init({ transports: { ibverbs } })`. Those of
 * {@link SocketOptions} concern the TCP socket over which queue pairs are set up.
 */
export interface IbverbsOptions extends SocketOptions {
  /**
   * The RDMA device, as `'mlx5_0'`, or with its port, as `'mlx5_0:1'`. Defaults to `ALLRANKS_IB_DEVICE`, else
   * to the first active InfiniBand port, else to the RoCE port with the best GID.
   */
  device?: string;
  /**
   * The entry of the port's GID table. Defaults to `ALLRANKS_IB_GID_INDEX`, else to RoCE v2 before v1, and
   * within those to the address that reaches the store, then IPv4, then IPv6.
   */
  gidIndex?: number;
  /** The service level, from 0 to 15. Defaults to 0. */
  serviceLevel?: number;
  /** The traffic class, from 0 to 255. On RoCE v2 its upper six bits are the DSCP. Defaults to 0. */
  trafficClass?: number;
  /** The size in bytes from which the receiver reads a message by RDMA. Defaults to 65,536; 0 means never. */
  directThreshold?: number;
  /** The most bytes that stay registered between operations. Defaults to 4 GiB; 0 keeps nothing. */
  registrationCacheBytes?: number;
  /**
   * Whether to grant access to a message through a memory window, where the device has them. Otherwise the
   * sender registers each large message anew. Defaults to `true`.
   */
  memoryWindows?: boolean;
}

// For each option that is a whole number, its name in the link and its largest value.
const NUMBERS = {
  gidIndex: ['gid_index', 255],
  serviceLevel: ['service_level', 15],
  trafficClass: ['traffic_class', 255],
  directThreshold: ['direct_threshold', Number.MAX_SAFE_INTEGER],
  registrationCacheBytes: ['cache_bytes', Number.MAX_SAFE_INTEGER],
} as const;
const NUMBER_NAMES = Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];

export const OPTION_NAMES = ['device', ...NUMBER_NAMES, 'memoryWindows'] as const;

function wholeNumber(source: string, value: unknown, most: number): string {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) {
    return String(value);
  }
  const Complaint = typeof value === 'number' ? RangeError : TypeError;
  throw new Complaint(`${source} must be a whole number from 0 to ${most}, but got ${inspect(value)}`);
}

function readDevice(source: string, value: unknown): Record<string, string> {
  const match = typeof value === 'string' && /^([^\s:\0]+)(?::([1-9]\d{0,2}))?$/.exec(value);
  if (match) return { device: match[1]!, device_port: match[2] ?? '' };
  throw new TypeError(
    `${source} must be like 'mlx5_0' or, with a port, 'mlx5_0:1', but got ${inspect(value)}`,
  );
}

/** Checks a user's options, and gives those of the link. Throws `TypeError` or `RangeError`. */
export function readOptions(options: IbverbsOptions): Record<string, string> {
  const device = readVariable('ALLRANKS_IB_DEVICE');
  const gidIndex = readVariable('ALLRANKS_IB_GID_INDEX');
  const { memoryWindows = true, localAddress = '' } = options;
  if (typeof memoryWindows !== 'boolean') {
    throw new TypeError(`The option memoryWindows must be true or false, but got ${inspect(memoryWindows)}`);
  }
  const link: Record<string, string> = {
    memory_windows: memoryWindows ? '1' : '0',
    local_address: localAddress,
  };

  if (options.device !== undefined) Object.assign(link, readDevice('The option device', options.device));
  else if (device) Object.assign(link, readDevice('ALLRANKS_IB_DEVICE', device));

  for (const name of NUMBER_NAMES) {
    const [inLink, most] = NUMBERS[name];
    if (options[name] !== undefined) link[inLink] = wholeNumber(`The option ${name}`, options[name], most);
  }
  if (options.gidIndex === undefined && gidIndex) {
    const value = /^\d+$/.test(gidIndex) ? Number(gidIndex) : gidIndex;
    link.gid_index = wholeNumber('ALLRANKS_IB_GID_INDEX', value, NUMBERS.gidIndex[1]);
  }
  return link;
}
