import { randomBytes } from 'node:crypto';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { TCPStore } from '@allranks/store';

/** Where the launchers of a job meet. */
export interface Meeting {
  readonly nodes: number;
  readonly nodeRank: number;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** Milliseconds to wait for the other launchers. */
  readonly timeout: number;
}

/** The job's store, and the variables that lead a worker to it. */
export interface JobStore {
  readonly store: TCPStore;
  readonly env: NodeJS.ProcessEnv;
}

function everyAddress(): string {
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.some((entry) => entry?.address === '::1') ? '::' : '0.0.0.0';
}

/** Hosts the store on node 0, and connects to it on the others. */
export async function openJobStore({ nodes, nodeRank, host, port, timeout }: Meeting): Promise<JobStore> {
  const secret = nodes === 1 ? randomBytes(32).toString('hex') : process.env.ALLRANKS_SECRET || undefined;
  // A host's own name often resolves to loopback on that host alone, so only an address says where to listen.
  const listenOn = nodes === 1 || isIP(host) || host === 'localhost' ? host : everyAddress();
  const store =
    nodeRank === 0
      ? await TCPStore.listen({ host: listenOn, port, secret, timeout })
      : await TCPStore.connect({ host, port, secret, timeout });
  return {
    store,
    env: {
      MASTER_ADDR: host,
      MASTER_PORT: String(port || store.port),
      TORCHELASTIC_USE_AGENT_STORE: 'True',
      ALLRANKS_SECRET: secret,
      ALLRANKS_STORE_SECRET: secret && '1',
    },
  };
}
