import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { commandsOf } from '../harness/manual.js';
import { registryEnv } from '../harness/ranks.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

// Package managers and vitest tell their children where the checkout is. A user's shell would not.
const OF_THE_CHECKOUT =
  /^(NODE_PATH|INIT_CWD|npm_(package|lifecycle)_.*|npm_config_(local_prefix|user_agent))$/;

/** The first shell block of a page, or under a heading there, as a command for a package manager. */
export function documented(manager, page, heading?: string) {
  const [block] = commandsOf(page, heading);
  return ['bash', '-ec', manager === 'npm' ? block : block.replace('npm install', `${manager} add`)];
}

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

  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin', 'pnpm'), '#!/bin/sh\nexec npx --yes pnpm@12 "$@"\n', { mode: 0o755 });
  const env = {
    ...Object.fromEntries(Object.entries(registryEnv()).filter(([name]) => !OF_THE_CHECKOUT.test(name))),
    PATH: [
      join(folder, 'bin'),
      ...process.env.PATH.split(delimiter).filter((entry) => !entry.startsWith(root)),
    ].join(delimiter),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
  };

  /** Gives what the command printed, and rejects with that if it fails. */
  const run = (cwd, [command, ...args], more = {}) =>
    new Promise<string>((resolve, reject) => {
      // On Windows npm is a batch file.
      const shell = process.platform === 'win32';
      const words = args.map((word) => (shell ? `"${word}"` : word));
      execFile(
        command,
        words,
        { cwd, env: { ...env, ...more }, shell, timeout: 900_000 },
        (error, stdout, stderr) =>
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
    project(name, manifest = {}, url = `http://127.0.0.1:${registry.address().port}/`) {
      const path = join(folder, name);
      mkdirSync(path, { recursive: true });
      writeFileSync(
        join(path, 'package.json'),
        JSON.stringify({ private: true, type: 'module', ...manifest }),
      );
      writeFileSync(join(path, '.npmrc'), `@allranks:registry=${url}\n`);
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

/** Runs `programs/train.js` on two ranks, which pull a weight towards 0 and towards 10. */
export async function expectTraining(project, from, ...parts) {
  const output = await project.run(['npx', '--no', 'allranks', 'run', '-n', '2', 'train.js', from, ...parts]);
  const methods = parts.at(-1) === 'tfjs-core' ? ['minimize'] : ['fit', 'minimize'];
  expect(output.match(/\w+ gives \S+/g).sort()).toEqual(
    methods.flatMap((name) => Array(2).fill(`${name} gives 5`)),
  );
}
