import type { AddressInfo } from 'node:net';
import { DistStoreError } from '@allranks/core';
import { codeOf, messageOf, systemError } from '../system-error.js';
import { type Endpoint, storeName } from './connection.js';
import { script } from './server-thread.script.js';
import { startThread, threadAdvice } from './start-thread.js';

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
    const data: ThreadData = { endpoint, served };
    const worker = startThread(script, 'allranks store', data);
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
    const advice = threadAdvice(cause);
    if (advice) {
      throw new DistStoreError(`${what}: its thread cannot start. ${advice}`, {
        code: 'ERR_DIST_STORE_THREAD',
        cause,
      });
    }
    if (codeOf(cause) !== 'EADDRINUSE') throw systemError(what, cause, 'ERR_DIST_STORE_LISTEN');
    throw new DistStoreError(
      `${what}: the port is in use, perhaps by another job. Choose another port (MASTER_PORT), or 0 for a free one`,
      { code: 'ERR_DIST_STORE_PORT_IN_USE', cause },
    );
  }
}
