import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, vi } from 'vitest';

export const allranks = fileURLToPath(new URL('../bin/allranks.js', import.meta.url));
export const folder = mkdtempSync(join(tmpdir(), 'allranks-cli-'));

const started = [];
let files = 0;

afterAll(() => {
  for (const child of started) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
});

export const eventually = (check) => vi.waitFor(check, { timeout: 100_000, interval: 20 });

/** Writes a worker. `rank`, `attempt` and `stay()`, which keeps it alive, are in scope. */
export function script(code, extension = 'mjs') {
  const path = join(folder, `worker-${files++}.${extension}`);
  const prelude = `const rank = Number(process.env.RANK), attempt = Number(process.env.TORCHELASTIC_RESTART_COUNT);
    const stay = () => setInterval(() => {}, 1000);`;
  writeFileSync(path, `${prelude}\n${code}`);
  return path;
}

/** Starts a command and collects its output. */
export function start([file, ...args], env = {}) {
  const child = spawn(file, args.map(String), { env: { ...process.env, ...env } });
  started.push(child);
  const run = {
    child,
    stdout: '',
    stderr: '',
    ended: once(child, 'close').then(([status]) => ({ status, stdout: run.stdout, stderr: run.stderr })),
    /** Waits for so many matches of a global pattern on stdout, and gives the first group of each. */
    printed: (pattern, count = 1) =>
      eventually(() => {
        const found = [...run.stdout.matchAll(pattern)];
        if (found.length < count)
          throw new Error(`No ${count} of ${pattern} in:\n${run.stdout}${run.stderr}`);
        return found.map((match) => match[1]);
      }),
  };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
  return run;
}

/** Starts `allranks`. `words` is split at spaces, and `rest` is passed as it is. */
export const cli = (words, rest = [], env = {}) =>
  start([process.execPath, allranks, ...words.split(' '), ...rest], env);

export const sortedLines = (text) => text.split('\n').filter(Boolean).sort();

/** A zombie has ended: it only waits for a parent that may not exist in a container. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

export const PIDS = /pid (\d+)/g;
export const allEnd = (pids) => eventually(() => expect(pids.filter(isRunning)).toEqual([]));

/** Ignores SIGTERM, has a child that does too, and never yields again. */
export const stubborn = script(`
  import { spawn } from 'node:child_process';
  import { once } from 'node:events';
  process.on('SIGTERM', () => {}).on('SIGINT', () => {});
  const child = spawn('sh', ['-c', 'trap "" TERM INT; echo; exec sleep 1000']);
  await once(child.stdout, 'data');
  console.log('pid', process.pid, 'pid', child.pid);
  const cell = new Int32Array(new SharedArrayBuffer(4));
  for (;;) Atomics.wait(cell, 0, 0, 10);`);
