// The entry point of the worker thread in which a store is served. Its one incoming message is the time to linger.
import { parentPort, workerData } from 'node:worker_threads';
import { codeOf, messageOf } from '../system-error.js';
import type { ThreadData, ThreadReport } from './hosted-server.js';
import { Server } from './server.js';

const { endpoint, served } = workerData as ThreadData;
const report = (message: ThreadReport) => parentPort?.postMessage(message);

const server = new Server(
  endpoint.secret,
  () => Atomics.add(served, 0, 1n),
  (warning) => report({ warning }),
);
server.listen(endpoint).then(
  (listening) => {
    // In a worker this ends the thread, not the process.
    parentPort?.once('message', (linger: number) => server.close(linger).then(() => process.exit()));
    report({ listening });
  },
  (error) => report({ failure: { code: codeOf(error), message: messageOf(error) } }),
);
