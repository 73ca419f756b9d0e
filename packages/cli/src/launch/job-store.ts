import { randomBytes, randomUUID } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { DistError, DistStoreError, readSecret, type Store } from '@allranks/core';
import { RedisStore, TCPStore } from '@allranks/store';
import { announceIfSlow } from './terminal.js';

/** Where the launchers of a job meet. */
export interface Meeting {
  /** The most. */
  readonly nodes: number;
  readonly leastNodes: number;
  /** A server in place of the store on node 0, and so of `host` and `port`. */
  readonly redis?: URL;
  /** Without one, the first launcher on `host` is node 0, and the others are numbered as they come. */
  readonly nodeRank: number | undefined;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** Milliseconds to wait for the other launchers. */
  readonly timeout: number;
}

/** Whether nodes may join and leave while the job runs. */
export const isRanged = ({ nodes, leastNodes }: Meeting): boolean => leastNodes < nodes;

/** The job's store. */
export interface JobStore {
  readonly store: Store;
  /** Whose launcher hosts it. If this one's, it is that of node 0. */
  readonly host: 'this node' | 'node 0' | 'nobody';
  /** Names it, for messages. */
  readonly where: string;
  /** Names what is lost if it no longer answers. */
  readonly keeper: string;
  /** The variables that lead the workers of a run to it. */
  env(run: string): NodeJS.ProcessEnv;
}

export const isStoreFailure = (error: unknown): error is DistError =>
  error instanceof DistStoreError || (error instanceof DistError && error.code === 'ERR_DIST_TIMEOUT');

const ownAddresses = () =>
  Object.values(networkInterfaces()).flatMap((entries = []) => entries.map(({ address }) => address));

const addressOf = ({ host, port }: Meeting): string => `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;

async function isThisHost(host: string): Promise<boolean> {
  const [name, own] = [host.toLowerCase(), hostname().toLowerCase()];
  if (name === own) return true;
  const found = await lookup(host, { all: true }).catch(() => undefined);
  // A pod's full name may not resolve until the pod is ready.
  if (!found) return name.startsWith(`${own}.`);
  return found.some(({ address }) => address.startsWith('127.') || ownAddresses().includes(address));
}

async function hostIfFirst({ nodes, nodeRank, host, port, timeout }: Meeting, secret: string) {
  if (nodeRank === undefined ? !(await isThisHost(host)) : nodeRank !== 0) return undefined;
  const everyAddress = () => (ownAddresses().includes('::1') ? '::' : '0.0.0.0');
  // A host's own name often resolves to loopback on that host alone, so only an address says where to listen.
  const listenOn = nodes === 1 || isIP(host) || host === 'localhost' ? host : everyAddress();
  try {
    return await TCPStore.listen({ host: listenOn, port, secret, timeout });
  } catch (error) {
    const taken = error instanceof DistError && error.code === 'ERR_DIST_STORE_PORT_IN_USE';
    if (taken && nodeRank === undefined) return undefined;
    throw error;
  }
}

async function openRedis(url: URL, timeout: number, id: string | undefined): Promise<JobStore> {
  const where = `the store at ${url.protocol}//${url.host}`;
  const namespace = id === undefined ? 'launch' : `launch/${id}`;
  const store = await announceIfSlow(
    RedisStore.connect(url, { namespace, timeout }),
    () => `${where} to answer`,
  );
  const env = (run: string) => {
    const forWorkers = new URL(url);
    forWorkers.searchParams.set('namespace', `${namespace}/${run}`);
    const unset = { MASTER_ADDR: undefined, MASTER_PORT: undefined, TORCHELASTIC_USE_AGENT_STORE: undefined };
    return { ...unset, ALLRANKS_STORE: forWorkers.href, ALLRANKS_STORE_SECRET: undefined };
  };
  return { store, host: 'nobody', where, keeper: where, env };
}

async function openTcp(meeting: Meeting, secret: string): Promise<JobStore> {
  const { host, port, timeout } = meeting;
  const where = `the store at ${addressOf(meeting)}`;
  const keeper = 'the launcher of node 0';
  const hosted = await hostIfFirst(meeting, secret);
  const store =
    hosted ??
    (await announceIfSlow(
      TCPStore.connect({ host, port, secret, timeout }),
      () => `${keeper} to open ${where}`,
    ));
  const env = () => ({
    MASTER_ADDR: host,
    MASTER_PORT: String(port || store.port),
    TORCHELASTIC_USE_AGENT_STORE: 'True',
    ALLRANKS_STORE_SECRET: secret ? '1' : undefined,
  });
  return { store, host: hosted ? 'this node' : 'node 0', where, keeper, env };
}

/**
 * Connects to Redis, or else hosts the store on node 0 and connects to it on the others.
 *
 * @param job - With `openStore`, the store takes clients that do not know the job's secret.
 */
export async function openJobStore(
  meeting: Meeting,
  job: { id?: string; openStore?: boolean },
): Promise<JobStore> {
  const secret = meeting.nodes === 1 ? randomBytes(32).toString('hex') : readSecret();
  const opened = await (meeting.redis
    ? openRedis(meeting.redis, meeting.timeout, job.id ?? (meeting.nodes === 1 ? randomUUID() : undefined))
    : openTcp(meeting, job.openStore ? '' : secret));
  const secrets = {
    ALLRANKS_SECRET: secret || undefined,
    ALLRANKS_SECRET_OPTIONAL: secret && !readSecret() ? '1' : undefined,
  };
  return { ...opened, env: (run) => ({ ...opened.env(run), ...secrets }) };
}
