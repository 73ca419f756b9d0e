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
  /**
   * The entry of the port's table of partition keys, which must not be empty. All ranks need the same partition,
   * which may have another index on each host. Defaults to 0.
   */
  pkeyIndex?: number;
  /**
   * The device sends a packet again, up to seven times, after 4.096 µs × 2 ** `ackTimeout` without an
   * acknowledgement. From 1 to 31. Defaults to 18, about a second. Large or congested fabrics need more.
   */
  ackTimeout?: number;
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

// For each option that is a whole number, its name in the link, and its least and largest value.
const NUMBERS = {
  gidIndex: ['gid_index', 0, 255],
  pkeyIndex: ['pkey_index', 0, 65_535],
  // To the device 0 means never, so one lost packet would stall a connection for good.
  ackTimeout: ['ack_timeout', 1, 31],
  serviceLevel: ['service_level', 0, 15],
  trafficClass: ['traffic_class', 0, 255],
  directThreshold: ['direct_threshold', 0, Number.MAX_SAFE_INTEGER],
  registrationCacheBytes: ['cache_bytes', 0, Number.MAX_SAFE_INTEGER],
} as const;
const NUMBER_NAMES = Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];

export const OPTION_NAMES = ['device', ...NUMBER_NAMES, 'memoryWindows'] as const;

function wholeNumber(source: string, value: unknown, name: keyof typeof NUMBERS): string {
  const [, least, most] = NUMBERS[name];
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) {
    return String(value);
  }
  const Complaint = typeof value === 'number' ? RangeError : TypeError;
  throw new Complaint(`${source} must be a whole number from ${least} to ${most}, but got ${inspect(value)}`);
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
    // The link checks only an index that it is given: `probe` must not refuse a port for its first key.
    pkey_index: '0',
  };

  if (options.device !== undefined) Object.assign(link, readDevice('The option device', options.device));
  else if (device) Object.assign(link, readDevice('ALLRANKS_IB_DEVICE', device));

  for (const name of NUMBER_NAMES) {
    const [inLink] = NUMBERS[name];
    if (options[name] !== undefined) link[inLink] = wholeNumber(`The option ${name}`, options[name], name);
  }
  if (options.gidIndex === undefined && gidIndex) {
    const value = /^\d+$/.test(gidIndex) ? Number(gidIndex) : gidIndex;
    link.gid_index = wholeNumber('ALLRANKS_IB_GID_INDEX', value, 'gidIndex');
  }
  return link;
}
