import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { DistError, readSecret } from '@allranks/core';
import { TCPStore } from '@allranks/store';

/** Where the launchers of a job meet. */
export interface Meeting {
  readonly nodes: number;
  /** Without one, the first launcher on `host` is node 0, and the others are numbered as they come. */
  readonly nodeRank: number | undefined;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** Milliseconds to wait for the other launchers. */
  readonly timeout: number;
}

/** The job's store, and the variables that lead a worker to it. */
export interface JobStore {
  readonly store: TCPStore;
  /** Whether this launcher hosts it, and so is that of node 0. */
  readonly hosted: boolean;
  readonly env: NodeJS.ProcessEnv;
}

const ownAddresses = () =>
  Object.values(networkInterfaces()).flatMap((entries = []) => entries.map(({ address }) => address));

/** The store's address, for messages. */
export const addressOf = ({ host, port }: Meeting): string =>
  `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;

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

/**
 * Hosts the store on node 0, and connects to it on the others.
 *
 * @param open - Whether the store takes clients that do not know the job's secret.
 */
export async function openJobStore(meeting: Meeting, open = false): Promise<JobStore> {
  const { nodes, host, port, timeout } = meeting;
  const jobSecret = nodes === 1 ? randomBytes(32).toString('hex') : readSecret();
  const secret = open ? '' : jobSecret;
  const hosted = await hostIfFirst(meeting, secret);
  const store = hosted ?? (await TCPStore.connect({ host, port, secret, timeout }));
  return {
    store,
    hosted: hosted !== undefined,
    env: {
      MASTER_ADDR: host,
      MASTER_PORT: String(port || store.port),
      TORCHELASTIC_USE_AGENT_STORE: 'True',
      ALLRANKS_SECRET: jobSecret || undefined,
      ALLRANKS_SECRET_OPTIONAL: jobSecret && !readSecret() ? '1' : undefined,
      ALLRANKS_STORE_SECRET: secret ? '1' : undefined,
    },
  };
}
