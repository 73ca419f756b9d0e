import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { registryEnv } from '../harness/ranks.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

// Package managers and vitest tell their children where the checkout is. A user's shell would not.
const OF_THE_CHECKOUT =
  /^(NODE_PATH|INIT_CWD|npm_(package|lifecycle)_.*|npm_config_(local_prefix|user_agent))$/;

/** A folder outside the checkout, with a stand-in registry for our scope that has nothing and notes who asks. */
export async function createWorkbench(packed?: string) {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-packaging-'));
  const tarballs = packed ?? join(folder, 'tarballs');
  const lookups: string[] = [];
  const registry = createServer((request, response) => {
    lookups.push(decodeURIComponent(request.url));
    response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  await once(registry, 'listening');

  const env = {
    ...Object.fromEntries(Object.entries(registryEnv()).filter(([name]) => !OF_THE_CHECKOUT.test(name))),
    PATH: process.env.PATH.split(delimiter)
      .filter((entry) => !entry.startsWith(root))
      .join(delimiter),
    'npm_config_@allranks:registry': `http://127.0.0.1:${registry.address().port}/`,
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
  };

  /** Gives what the command printed, and rejects with that if it fails. */
  const run = (cwd, [command, ...args], more = {}) =>
    new Promise<string>((resolve, reject) => {
      execFile(command, args, { cwd, env: { ...env, ...more }, timeout: 900_000 }, (error, stdout, stderr) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout + stderr),
      );
    });

  return {
    folder,
    tarballs,
    lookups,
    run,
    /** The path of a tarball, by its name without the version. */
    tarball: (name) =>
      join(
        tarballs,
        readdirSync(tarballs).find((file) => file.replace(/-\d+\.\d+\.\d+.*/, '') === name),
      ),
    /** A new project that holds nothing but the programs. */
    project(name, manifest = {}) {
      const path = join(folder, name);
      mkdirSync(path, { recursive: true });
      writeFileSync(
        join(path, 'package.json'),
        JSON.stringify({ private: true, type: 'module', ...manifest }),
      );
      cpSync(new URL('programs', import.meta.url), path, { recursive: true });
      return { path, run: (command, more = {}) => run(path, command, more) };
    },
    remove() {
      registry.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** What `programs/sum.js` prints on all ranks together, given all that was printed. */
export const sumsIn = (output) => output.match(/rank \d+ over \S+: [\d,]+/g)?.sort();

/** What it should print. */
export function expectedSums(size, backend) {
  const total = (size * (size + 1)) / 2;
  return Array.from({ length: size }, (_, rank) => `rank ${rank} over ${backend}: ${total},${10 * total}`);
}
