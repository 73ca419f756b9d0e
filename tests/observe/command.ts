import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { cleanEnv, nodeBinary } from '../harness/ranks.js';

const CLI = fileURLToPath(new URL('../../packages/cli/bin/allranks.js', import.meta.url));

/** A folder that lasts for the current test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-observe-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs `allranks trace`. `slicesOf` gives a rank's slices in the file that it wrote. */
export function trace(...args: string[]) {
  const cwd = scratchFolder();
  const options = { cwd, env: cleanEnv(), encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync(nodeBinary, [CLI, 'trace', ...args], options);
  const events = status === 0 ? JSON.parse(readFileSync(join(cwd, 'trace.json'), 'utf8')).traceEvents : [];
  const slicesOf = (label: string) => {
    const { pid } = events.find(({ name, args }) => name === 'process_name' && args.name.startsWith(label));
    return events.filter((event) => event.ph === 'X' && event.pid === pid);
  };
  return { status, stdout, stderr, slicesOf };
}
