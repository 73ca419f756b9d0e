import { renameSync, rmSync } from 'node:fs';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { DistError, DistStoreError, type Store, type StoreWaitOptions } from '@allranks/core';
import { FileStore, HashStore, RedisStore, TCPStore } from '@allranks/store';
import { checkInteger } from '../call/arguments.js';
import { digest } from '../call/digest.js';
import { NO_RANK, say } from '../observe/debug-level.js';
import { Users } from '../work/users.js';
import { briefly, type Deadline } from './deadline.js';
import { isElasticLaunched } from './launchers.js';
import { privateFolder } from './private-folder.js';
import { originOf, type Settings } from './settings.js';
import { isStoreUnreachable } from './store-values.js';

/** The store in which the ranks meet. */
export interface MeetingStore {
  readonly store: Store;
  /** Names it for messages, with no password. */
  readonly where: string;
  /** Whether rank 0 hosts it, so that it ends with that rank. */
  readonly hosted: boolean;
  /** Waits until rank 0 starts to close the store. A next `init` will host another. */
  whenRetired?(limits: StoreWaitOptions): Promise<void>;
  /** Called once all ranks have it open. */
  allOpened?(): void;
  close(): Promise<void>;
}

const RETIRED = 'allranks/retired';
/** How long rank 0 keeps its store up for ranks that have not closed yet. */
const LINGER_MS = 3000;
/** A launcher's store is up before its workers start, so there is little point in dialling it again. */
const AGENT_DIAL_MS = 500;

interface Hosting {
  readonly store: Promise<TCPStore>;
  readonly users: Users;
  closed?: Promise<void>;
}

/** The stores that this thread hosts, by port. Groups of different names share one. */
const hostings = new Map<number, Hosting>();

function owned(store: Store, where: string, hosted = false): MeetingStore {
  return { store, where, hosted, close: () => store.close() };
}

const storeAt = (host: string, port: number) =>
  `the store at ${isIP(host) === 6 ? `[${host}]` : host}:${port}`;

/** A host's own name often resolves to loopback on that host alone, so only an address says where to listen. */
function addressToBind(host: string, oneHost: boolean): string {
  if (oneHost || host === 'localhost' || isIP(host.replace(/^\[(.*)\]$/, '$1'))) return host;
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.some((entry) => entry?.family === 'IPv6') ? '::' : '0.0.0.0';
}

function startHosting({ launch, secret = '', timeout }: Settings, host: string, port: number): Hosting {
  const store = TCPStore.listen({ host: addressToBind(host, launch.oneHost), port, secret, timeout });
  const retire = async (server: TCPStore) => {
    await briefly(server.set(RETIRED, '1'));
    await server.close({ linger: LINGER_MS });
  };
  const users = new Users(() => {
    hosting.closed = store.then(retire, () => {}).finally(() => hostings.delete(port));
    return hosting.closed;
  });
  const hosting: Hosting = { store, users };
  hostings.set(port, hosting);
  return hosting;
}

async function hostStore(settings: Settings, host: string, port: number): Promise<MeetingStore> {
  while (hostings.get(port)?.closed) await hostings.get(port)!.closed;
  hostings.get(port)?.users.enter();
  const { store, users } = hostings.get(port) ?? startHosting(settings, host, port);
  try {
    return { store: await store, where: storeAt(host, port), hosted: true, close: () => users.leave() };
  } catch (cause) {
    await users.leave();
    if (!(cause instanceof DistError) || cause.code !== 'ERR_DIST_STORE_PORT_IN_USE') throw cause;
    throw new DistStoreError(
      `Rank 0 cannot host the store: another job has its port, or two processes claim rank 0. ${cause.message}`,
      { code: cause.code, ranks: [0], cause },
    );
  }
}

/** The launcher's store, if that is what is at this port. */
function agentAt({ launch }: Settings, port: number) {
  return port === launch.masterPort ? launch.agentStore : undefined;
}

function tcpAddressOf({ meeting, launch }: Settings): { host: string; port: number } | undefined {
  if (!(meeting instanceof URL)) return undefined;
  if (meeting.protocol === 'tcp:') return { host: meeting.hostname, port: Number(meeting.port) };
  const { masterAddr: host, masterPort: port } = launch;
  return meeting.protocol === 'env:' && host && port !== undefined ? { host, port } : undefined;
}

/** Whether the store can be reached only once rank 0 has come. */
export function isHostedByRankZero(settings: Settings): boolean {
  const address = tcpAddressOf(settings);
  return address !== undefined && !agentAt(settings, address.port);
}

/**
 * A script that sets its own MASTER_PORT has all ranks look for the launcher's store where there is none. Rank 0
 * then hosts one in its place, which like the launcher's stays up for as long as the process.
 */
async function standInForAgent(
  { launch }: Settings,
  host: string,
  port: number,
  secret: string,
): Promise<void> {
  const listen = TCPStore.listen({ host: addressToBind(host, launch.oneHost), port, secret });
  // If the port is taken or the address is another host's, the store may be there after all.
  if (await listen.catch(() => undefined)) {
    say(0, `the launcher's store is not at MASTER_PORT=${port}, so this rank hosts one there`);
  }
}

async function openTcp(
  settings: Settings,
  host: string,
  port: number,
  deadline: Deadline,
): Promise<MeetingStore> {
  checkInteger('init', "the store's port", port, 1, 65_535);
  const agent = agentAt(settings, port);
  if (!agent && settings.rank === 0) return hostStore(settings, host, port);
  const secret = agent?.secret ?? settings.secret ?? '';
  const where = storeAt(host, port);
  deadline.notice.waitFor(() =>
    agent
      ? `${where} to answer. The launcher should host it: see that nothing has changed MASTER_ADDR or MASTER_PORT`
      : `rank 0 to open ${where}${originOf(settings)}`,
  );
  const { countAsWorker } = settings;
  const dial = (timeout: number) =>
    TCPStore.connect({ host, port, secret, countAsWorker, timeout, signal: deadline.userSignal });
  const dialAgent = () =>
    dial(Math.min(AGENT_DIAL_MS, deadline.left())).catch(async (error) => {
      if (!isStoreUnreachable(error)) throw error;
      await standInForAgent(settings, host, port, secret);
      return dial(deadline.left());
    });
  const store = await (settings.rank === 0 && isElasticLaunched() ? dialAgent() : dial(deadline.left()));
  store.timeout = settings.timeout;
  return agent
    ? owned(store, where)
    : { ...owned(store, where, true), whenRetired: (limits) => store.wait([RETIRED], limits) };
}

/** Windows may keep a deleted file's name taken for as long as any process has it open. */
function freeName(path: string): void {
  let doomed = path;
  if (process.platform === 'win32') {
    try {
      const aside = `${path}.${crypto.randomUUID()}`;
      renameSync(path, aside);
      doomed = aside;
    } catch {}
  }
  rmSync(doomed, { force: true });
}

/** For a job on one host whose launcher gives no address. The file has a name only until all have opened it. */
function openJobFile({ name, rank, timeout }: Settings, jobId: string): MeetingStore {
  const path = join(privateFolder(), `job-${digest([jobId, name], 6).toString(16)}.store`);
  const store = new FileStore(path, { timeout });
  store.detach();
  let named = rank === 0;
  const unname = () => {
    if (named) freeName(path);
    named = false;
  };
  const where = `the file ${path} (ranks on several hosts need MASTER_ADDR and MASTER_PORT)`;
  return { store, where, hosted: false, allOpened: unname, close: () => store.close().finally(unname) };
}

export async function openMeetingStore(settings: Settings, deadline: Deadline): Promise<MeetingStore> {
  const { meeting, launch, timeout, worldSize } = settings;
  if (!(meeting instanceof URL)) {
    const where =
      meeting instanceof TCPStore ? storeAt(meeting.host, meeting.port) : 'the store given to init';
    return { store: meeting, where, hosted: false, close: async () => {} };
  }
  if (settings.inMemory) return owned(new HashStore({ timeout }), 'memory');
  const address = tcpAddressOf(settings);
  if (address) return openTcp(settings, address.host, address.port, deadline);

  const url = new URL(meeting);
  url.search = '';
  if (url.protocol === 'file:') return owned(new FileStore(url, { timeout }), url.href);
  if (url.protocol !== 'env:') {
    const where = `the store at ${url.protocol}//${url.host}`;
    deadline.notice.waitFor(() => `${where} to answer`);
    const namespace = meeting.searchParams.get('namespace') ?? undefined;
    return owned(await RedisStore.connect(url, { namespace, timeout, signal: deadline.userSignal }), where);
  }
  if (launch.jobId !== undefined) return openJobFile(settings, launch.jobId);
  if (settings.rank === NO_RANK) {
    throw new TypeError(
      "init: a newcomer must be told where the group's store is. Set MASTER_ADDR and MASTER_PORT, or " +
        'ALLRANKS_STORE, or give initMethod',
    );
  }
  throw new TypeError(
    `init: the ${worldSize} ranks need a place to meet. Set MASTER_ADDR to rank 0's host and MASTER_PORT to a ` +
      'free port on it, give initMethod, or start them with `allranks run`',
  );
}
