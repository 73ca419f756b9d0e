import { afterAll, onTestFinished, type TestContext } from 'vitest';
import { createCertificates, tlsEnvironment } from '../harness/certificates.js';
import { type JobOptions, type Rank, startRanks } from '../harness/ranks.js';

/** The transports on the native engine. */
export const NATIVE = ['tcp', 'shm', 'tls', 'uv'];
/** With the example in TypeScript. */
export const ALL = [...NATIVE, 'unix'];

/** Longer than any test may take, so whatever fails an operation is not its timeout. */
export const NEVER = 600_000;

const certificates = createCertificates();
afterAll(() => certificates.remove());
export const credentials = certificates.issue('ranks.test', certificates.authority('Test authority'));

/** The options of `startRanks` for a backend. */
export function over(backend: string, { env, init = {}, ...options }: JobOptions = {}): JobOptions {
  return {
    ...options,
    backend,
    init: init && { timeout: NEVER, ...init },
    env: (rank) => ({
      ...(backend === 'tls' && tlsEnvironment(credentials)),
      ...(typeof env === 'function' ? env(rank) : env),
    }),
  };
}

/** Gives a function that starts ranks which end with a test. A concurrent test must give its own context. */
export const starter =
  (context: Pick<TestContext, 'onTestFinished'>) =>
  async (size: number, backend: string, options?: JobOptions) => {
    const job = await startRanks(size, over(backend, options));
    context.onTestFinished(() => job.close());
    return job;
  };

/** Starts ranks that end with the test. */
export const start = starter({ onTestFinished });

/** Runs a task on some ranks. */
export const on = (ranks: Rank[], task, ...args) => Promise.all(ranks.map((rank) => rank.run(task, ...args)));
