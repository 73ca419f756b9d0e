import type { AddressInfo } from 'node:net';
import { Worker } from 'node:worker_threads';
import { DistStoreError } from '@allranks/core';
import { codeOf, messageOf, systemError } from '../system-error.js';
import { type Endpoint, storeName } from './connection.js';

export interface ThreadData {
  endpoint: Endpoint;
  served: BigUint64Array;
}

export type ThreadReport =
  { listening: AddressInfo } | { failure: { code?: string; message: string } } | { warning: string };

/** A server in a thread of its own, as its host sees it. */
export interface HostedServer {
  readonly address: AddressInfo;
  requestsServed(): number;
  /** Resolves when the port is free again. */
  close(linger: number): Promise<void>;
}

export async function hostServer(endpoint: Endpoint): Promise<HostedServer> {
  const served = new BigUint64Array(new SharedArrayBuffer(8));
  const warn = (message: string) => process.emitWarning(message, { code: 'ALLRANKS_STORE' });
  try {
    // The host's flags and NODE_OPTIONS are meant for its own script: --input-type would stop this one from
    // loading, --inspect-brk would hold it, and --import would run the user's code a second time.
    const worker = new Worker(new URL('./server-thread.js', import.meta.url), {
      name: 'allranks store',
      execArgv: [],
      env: {},
      workerData: { endpoint, served } satisfies ThreadData,
    });
    const exited = new Promise<void>((resolve) => worker.once('exit', () => resolve()));
    const address = await new Promise<AddressInfo>((resolve, reject) => {
      worker.on('error', reject);
      void exited.then(() => reject(new Error('its thread ended')));
      worker.on('message', (report: ThreadReport) => {
        if ('listening' in report) resolve(report.listening);
        else if ('warning' in report) warn(report.warning);
        else reject(Object.assign(new Error(), report.failure));
      });
    });
    worker.on('error', (error) => warn(`The store's server failed: ${messageOf(error)}`));
    worker.unref();
    return {
      address,
      requestsServed: () => Number(Atomics.load(served, 0)),
      close(linger) {
        worker.ref();
        worker.postMessage(linger);
        return exited;
      },
    };
  } catch (cause) {
    const what = `Cannot host ${storeName(endpoint)}`;
    if (codeOf(cause) !== 'EADDRINUSE') throw systemError(what, cause, 'ERR_DIST_STORE_LISTEN');
    throw new DistStoreError(
      `${what}: the port is in use, perhaps by another job. Choose another port (MASTER_PORT), or 0 for a free one`,
      { code: 'ERR_DIST_STORE_PORT_IN_USE', cause },
    );
  }
}
