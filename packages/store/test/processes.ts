import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, onTestFinished } from 'vitest';
import { freePort } from '../../../tests/harness/ports.js';

export const ENTRY = new URL('../dist/index.js', import.meta.url).href;

/** Starts a module that has the package's exports in scope. It is killed when the test ends. */
export function start(source, { flags = [], env = {}, descriptors = 0 } = {}) {
  const code = `import { FileStore, HashStore, RedisStore, TCPStore } from '${ENTRY}';\n${source}`;
  const command = [process.execPath, ...flags, '--input-type=module', '-e', code];
  if (descriptors) command.unshift('sh', '-c', `ulimit -n ${descriptors} && exec "$@"`, 'sh');
  const child = spawn(command[0], command.slice(1), { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  const exited = once(child, 'close').then(([status]) => status);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function line() {
    const next = await lines.next();
    if (next.done) throw new Error(`The process ended with ${await exited}: ${errors}`);
    return next.value;
  }
  return { child, exited, line, errors: () => errors };
}

/** Gives a function that names a new file each time. The files are removed after the suite. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-store-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  return () => join(folder, `${count++}.store`);
}

export async function startRedis(...flags) {
  const port = await freePort();
  const settings = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', ...flags];
  const child = spawn('redis-server', settings, { cwd: tmpdir() });
  const exited = once(child, 'exit');
  for await (const line of createInterface({ input: child.stdout })) {
    if (/ready to accept/i.test(line)) return { port, stop: () => child.kill('SIGKILL'), exited };
  }
  throw new Error('redis-server does not start');
}

/** Starts a server that is killed when the test ends. `cli` runs a command there and gives its output. */
export async function redisForTest(...flags) {
  const redis = await startRedis(...flags);
  onTestFinished(() => void redis.stop());
  const cli = (...words) =>
    execFileSync('redis-cli', ['-p', redis.port, ...words].map(String), { encoding: 'utf8' }).trim();
  return { ...redis, url: `redis://127.0.0.1:${redis.port}`, cli };
}

/** The error with which a promise rejects. It is handled from now on, so the test may look at it later. */
export function failure(promise) {
  return promise.then(
    (value) => new Error(`Expected a failure, got ${value}`),
    (error) => error,
  );
}
