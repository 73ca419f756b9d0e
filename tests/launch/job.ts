import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const allranks = [process.execPath, path('../../packages/cli/bin/allranks.js')];
export const workerFile = path('worker.js');
export const worker = [process.execPath, workerFile];

/** Runs a command on a host of a test network, with no variable that could help it find its peers. */
export function runOn(host, command, env = {}) {
  const [file, ...args] = [...host.prefix, ...command];
  const { PATH, HOME } = process.env;
  return new Promise((resolve) => {
    const child = execFile(file, args, { env: { PATH, HOME, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.end();
  });
}

/** Expects that all the runs succeeded, and that between them each rank reported the right sum once. */
export function expectJob(runs, size, attempt = 0) {
  for (const { status, stderr } of runs) expect(status, stderr).toBe(0);
  const sum = (49_999 * size * (size + 1)) / 2;
  const reports = runs.flatMap(({ stdout }) => stdout.match(/rank \d+ of .*/g) ?? []);
  expect(reports.sort()).toEqual(
    Array.from({ length: size }, (_, rank) => `rank ${rank} of ${size} on attempt ${attempt} has ${sum}`),
  );
}
