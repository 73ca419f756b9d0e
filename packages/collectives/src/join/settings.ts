import type { Store } from '@allranks/core';
import {
  checkDuration,
  checkInteger,
  checkName,
  checkSettings,
  parseBackend,
  wrongType,
} from '../call/arguments.js';
import { DEFAULT_NAME } from '../group/names.js';
import type { TransportOptions } from './devices.js';
import type { InitOptions } from './init-options.js';
import { type Launch, readLaunch, variable, wholeNumber } from './launchers.js';

/** The options of `init` after checking, with the environment's values and the defaults filled in. */
export interface Settings {
  readonly name: string;
  readonly rank: number;
  readonly worldSize: number;
  /** A store, or the URL of one. */
  readonly meeting: Store | URL;
  readonly launch: Launch;
  /** Names in order of preference, or `['auto']`. */
  readonly backend: readonly string[];
  readonly transports: TransportOptions;
  readonly timeout: number;
  /** Absent where the executor's default holds. */
  readonly heartbeatTimeout: number | undefined;
  readonly connect: 'eager' | 'lazy' | undefined;
  readonly secret: string | undefined;
  /** Whether a TCPStore's client tells a host that waits for all ranks, as torch's does. */
  readonly countAsWorker?: boolean;
}

const KEYS = [
  'backend',
  'initMethod',
  'store',
  'rank',
  'worldSize',
  'timeout',
  'heartbeatTimeout',
  'name',
  'connect',
  'secret',
  'signal',
  'transports',
] satisfies (keyof InitOptions)[];

export const DEFAULT_TIMEOUT = 600_000;
const MOST_RANKS = 2 ** 20;
const METHODS = 'env://, tcp://host:port, file:///path or redis://host:port';

function readMeeting({ store, initMethod }: InitOptions): Store | URL {
  if (store !== undefined) {
    if (initMethod !== undefined) throw new TypeError('init: give either store or initMethod, not both');
    if (typeof store?.compareSet !== 'function') throw wrongType('init', 'store', 'a Store', store);
    return store;
  }
  const text = String(initMethod ?? 'env://');
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // No message repeats the URL, which may hold a password.
  if (!url || !/^(env|tcp|file|rediss?):$/.test(url.protocol) || (url.protocol === 'tcp:' && !url.port)) {
    throw new TypeError(`init: initMethod must have the form ${METHODS}`);
  }
  const unknown = [...url.searchParams.keys()].find((key) => key !== 'rank' && key !== 'world_size');
  if (unknown === undefined) return url;
  throw new TypeError(`init: initMethod takes the parameters rank and world_size, but got '${unknown}'`);
}

function readPosition(options: InitOptions, meeting: Store | URL, launch: Launch) {
  const inUrl = (key: string) =>
    meeting instanceof URL ? wholeNumber(key, meeting.searchParams.get(key)) : undefined;
  const given = (value: number | undefined, fallback: number | undefined) =>
    value === undefined ? fallback : value;
  const rank = given(options.rank, inUrl('rank') ?? (options.worldSize === 1 ? 0 : launch.rank));
  const size = given(options.worldSize, inUrl('world_size') ?? launch.worldSize);
  if (size === undefined) {
    if (rank === undefined) return { rank: 0, worldSize: 1 };
    throw new TypeError(`init: this is rank ${rank}, but of how many? Give worldSize, or set WORLD_SIZE`);
  }
  const worldSize = checkInteger('init', 'worldSize', size, 1, MOST_RANKS);
  if (rank === undefined && worldSize > 1) {
    throw new TypeError(`init: there are ${worldSize} ranks, but which is this? Give rank, or set RANK`);
  }
  return { rank: checkInteger('init', 'rank', given(rank, 0), 0, worldSize - 1), worldSize };
}

function readHeartbeatTimeout({ heartbeatTimeout }: InitOptions): number | undefined {
  checkDuration('init', 'heartbeatTimeout', heartbeatTimeout);
  const name = 'ALLRANKS_HEARTBEAT_TIMEOUT';
  const value =
    heartbeatTimeout ?? (variable(name) === 'Infinity' ? Infinity : wholeNumber(name, variable(name)));
  if (value === 0) throw new RangeError('init: the heartbeat timeout must be above 0. Infinity turns it off');
  return value;
}

function readTransports({ transports = {} }: InitOptions): TransportOptions {
  const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);
  // No message shows the options, which may hold a private key.
  if (
    !isRecord(transports) ||
    !Object.values(transports).every((each) => each === undefined || isRecord(each))
  ) {
    throw new TypeError('init: transports must hold an object of options for each transport, by its name');
  }
  const given = Object.entries(transports).filter(([, each]) => each !== undefined);
  return new Map(given.map(([name, each]) => [name.toLowerCase(), { ...each }]));
}

export function readSettings(options: InitOptions): Settings {
  checkSettings('init', options, KEYS);
  const {
    name = DEFAULT_NAME,
    timeout = DEFAULT_TIMEOUT,
    connect,
    secret = process.env.ALLRANKS_SECRET,
  } = options;
  const { backend = variable('ALLRANKS_BACKEND') ?? 'auto' } = options;
  if (connect !== undefined && connect !== 'eager' && connect !== 'lazy') {
    throw wrongType('init', 'connect', "'eager' or 'lazy'", connect);
  }
  if (secret !== undefined && typeof secret !== 'string')
    throw new TypeError('init: secret must be a string');
  const launch = readLaunch();
  const meeting = readMeeting(options);
  return {
    name: checkName('init', name),
    ...readPosition(options, meeting, launch),
    meeting,
    launch,
    backend: parseBackend('init', backend),
    transports: readTransports(options),
    timeout,
    heartbeatTimeout: readHeartbeatTimeout(options),
    connect,
    secret: secret || undefined,
  };
}
