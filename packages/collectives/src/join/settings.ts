import { readSecret, readSwitch, readVariable, type Store } from '@allranks/core';
import {
  checkDuration,
  checkFlag,
  checkInteger,
  checkName,
  checkSettings,
  parseBackend,
  wrongType,
} from '../call/arguments.js';
import { DEFAULT_NAME } from '../group/names.js';
import { NO_RANK, say } from '../observe/debug-level.js';
import type { TransportOptions } from './devices.js';
import type { InitOptions } from './init-options.js';
import { type Launch, type Position, readLateLaunch, readLaunch, wholeNumber } from './launch.js';
import { askWorldSize } from './pmi.js';

/** The options of `init` after checking, with the environment's values and the defaults filled in. */
export interface Settings {
  readonly name: string;
  /** A newcomer has {@link NO_RANK}, and a world size of 0. */
  readonly rank: number;
  readonly worldSize: number;
  /** Whether it is a world of one that needs no store. If `untilGrown`, it may yet move to the launcher's. */
  readonly inMemory?: 'always' | 'untilGrown';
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

export const INIT_KEYS = [
  'backend',
  'initMethod',
  'store',
  'rank',
  'worldSize',
  'late',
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

function parseMeeting(what: string, text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // No message repeats the URL, which may hold a password.
  if (!url || !/^(env|tcp|file|rediss?):$/.test(url.protocol) || (url.protocol === 'tcp:' && !url.port)) {
    throw new TypeError(`init: ${what} must have the form ${METHODS}`);
  }
  const known = [...(url.protocol.startsWith('redis') ? ['namespace'] : []), 'rank', 'world_size'];
  const unknown = [...url.searchParams.keys()].find((key) => !known.includes(key));
  if (unknown === undefined) return url;
  const list = `${known.slice(0, -1).join(', ')} and ${known.at(-1)}`;
  throw new TypeError(`init: ${what} takes the parameters ${list}, but got '${unknown}'`);
}

function readMeeting({ store, initMethod, worldSize }: InitOptions): Store | URL {
  if (store !== undefined) {
    if (initMethod !== undefined) throw new TypeError('init: give either store or initMethod, not both');
    if (typeof store?.compareSet !== 'function') throw wrongType('init', 'store', 'a Store', store);
    return store;
  }
  const url = parseMeeting('initMethod', String(initMethod ?? 'env://'));
  const named = url.protocol === 'env:' && worldSize !== 1 && readVariable('ALLRANKS_STORE');
  if (!named) return url;
  const chosen = parseMeeting('ALLRANKS_STORE', named);
  for (const [key, value] of url.searchParams) chosen.searchParams.set(key, value);
  return chosen;
}

/** The variable holds for the whole process, so it gives way to a call that asks for a world of one. */
function isLate({ late, worldSize }: InitOptions, given: Position): boolean {
  checkFlag('init', 'late', late);
  if (late && (given.rank !== undefined || given.worldSize !== undefined)) {
    throw new TypeError('init: with late, give no rank or world size. The group that admits it chooses them');
  }
  const value = late ?? (worldSize !== 1 && readSwitch('ALLRANKS_LATE'));
  if (typeof value === 'string')
    throw new RangeError(`init: ALLRANKS_LATE must be 0 or 1, but is '${value}'`);
  return value === true;
}

/** For options, where `null` is a mistake to report and not a wish for the default. */
const orElse = (value: number | undefined, fallback: number | undefined) =>
  value === undefined ? fallback : value;

function givenPosition({ rank, worldSize }: InitOptions, meeting: Store | URL): Position {
  const inUrl = (key: string) =>
    meeting instanceof URL ? wholeNumber(key, meeting.searchParams.get(key)) : undefined;
  return {
    rank: orElse(rank, inUrl('rank') ?? (worldSize === 1 ? 0 : undefined)),
    worldSize: orElse(worldSize, inUrl('world_size')),
  };
}

async function askLauncher({ pmiAddress, rank, source }: Launch, { signal }: InitOptions): Promise<number> {
  try {
    return await askWorldSize(pmiAddress!, rank!, signal);
  } catch (cause) {
    signal?.throwIfAborted();
    const size = wholeNumber('WORLD_SIZE', readVariable('WORLD_SIZE'));
    if (size !== undefined) return size;
    throw new TypeError(
      `init: this is rank ${rank} by ${source}, but the launcher at PMI_PORT=${pmiAddress} does not tell of how ` +
        `many (${(cause as Error).message}). Give worldSize, or set WORLD_SIZE`,
      { cause },
    );
  }
}

function checkPosition(given: Position, launch: Launch) {
  const rank = orElse(given.rank, launch.rank);
  const size = orElse(given.worldSize, launch.worldSize);
  const seen = launch.source ? ` The environment has ${launch.source}.` : '';
  if (size === undefined) {
    if (rank === undefined) return { rank: 0, worldSize: 1 };
    const leftOver = readVariable('RANK') && !launch.source?.startsWith('RANK=') ? ' and unset RANK' : '';
    throw new TypeError(
      `init: this is rank ${rank}, but of how many?${seen} Give worldSize, or set WORLD_SIZE to the number of ranks${leftOver}`,
    );
  }
  const worldSize = checkInteger('init', 'worldSize', size, 1, MOST_RANKS);
  if (rank === undefined && worldSize > 1) {
    throw new TypeError(
      `init: there are ${worldSize} ranks, but which is this?${seen} Give rank, or set RANK`,
    );
  }
  if (given.rank === undefined && rank !== undefined && rank >= worldSize) {
    throw new RangeError(`init: rank must be an integer from 0 to ${worldSize - 1}, but is ${rank}.${seen}`);
  }
  return { rank: checkInteger('init', 'rank', orElse(rank, 0), 0, worldSize - 1), worldSize };
}

function readHeartbeatTimeout({ heartbeatTimeout }: InitOptions): number | undefined {
  checkDuration('init', 'heartbeatTimeout', heartbeatTimeout);
  const name = 'ALLRANKS_HEARTBEAT_TIMEOUT';
  const text = readVariable(name);
  const value = heartbeatTimeout ?? (text === 'Infinity' ? Infinity : wholeNumber(name, text));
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

export async function readSettings(options: InitOptions): Promise<Settings> {
  checkSettings('init', options, INIT_KEYS);
  const { name = DEFAULT_NAME, timeout = DEFAULT_TIMEOUT, connect, secret } = options;
  const { backend = readVariable('ALLRANKS_BACKEND') ?? 'auto' } = options;
  if (connect !== undefined && connect !== 'eager' && connect !== 'lazy') {
    throw wrongType('init', 'connect', "'eager' or 'lazy'", connect);
  }
  if (secret !== undefined && typeof secret !== 'string')
    throw new TypeError('init: secret must be a string');
  const meeting = readMeeting(options);
  const given = givenPosition(options, meeting);
  const settings = {
    name: checkName('init', name),
    meeting,
    backend: parseBackend('init', backend),
    transports: readTransports(options),
    timeout,
    heartbeatTimeout: readHeartbeatTimeout(options),
    connect,
    secret: readSecret(secret) || undefined,
  };
  if (isLate(options, given)) return { ...settings, rank: NO_RANK, worldSize: 0, launch: readLateLaunch() };
  let launch = readLaunch(given);
  if (launch.pmiAddress) launch = readLaunch({ ...given, worldSize: await askLauncher(launch, options) });
  const position = checkPosition(given, launch);
  if (launch.remark && given.worldSize === undefined) say(position.rank, launch.remark);
  const alone = meeting instanceof URL && meeting.protocol === 'env:' && position.worldSize === 1;
  const mayGrow = launch.worldSize === 1 && launch.masterAddr && launch.masterPort !== undefined;
  return {
    ...settings,
    ...position,
    launch,
    inMemory: alone ? (mayGrow ? 'untilGrown' : 'always') : undefined,
  };
}

/** Ends a line about ranks that have not come, with why they are expected. */
export function originOf({ launch, worldSize }: Settings): string {
  if (!launch.source || launch.worldSize !== worldSize) return '';
  const inShell = launch.source.includes('SLURM_') && readVariable('SLURM_PTY_PORT');
  const advice = '. In the shell of `srun --pty`, start the script with srun or `allranks run`';
  return `. The world has ${worldSize} ranks by ${launch.source}${inShell ? advice : ''}`;
}
