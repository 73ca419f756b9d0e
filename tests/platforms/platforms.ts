import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, existsSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { PLATFORMS } from '../../tools/prebuild/platforms.mjs';
import { cleanEnv } from '../harness/ranks.js';
import { createWorkbench, root } from '../packaging/project.js';
import { type Runtime, starterOf } from './runtimes.js';

/*
 * Runs the tarballs of `npm run binaries` as a user of a platform would.
 *
 *   describe.runIf(canRun('win32-x64'))('on Windows', () => {
 *     const project = installedFor('win32-x64');
 *     test('...', async () => expect(await project.allranks(['run', '-n', '2', 'allreduce.js'])).toMatch(...));
 *   });
 *
 * The project holds all packages, the files of programs/ and ../packaging/programs/, and the shared ones below.
 */

const RELEASE = join(root, 'dist', 'release');
const SHARED = [
  'examples/allreduce.js',
  'examples/recovery.js',
  'tests/collectives/cases',
  'tests/collectives/run-cases.js',
  'tests/executors/inputs.js',
];

const tarballs = existsSync(RELEASE) ? readdirSync(RELEASE) : [];
if (tarballs.length === 0) throw new Error('There are no tarballs to test: run `npm run binaries` first.');
const platformOf = (tarball) => Object.keys(PLATFORMS).find((name) => tarball.includes(`-${name}-`));

/** Whether its binaries were built, and this machine can run them. */
export const canRun = (platform) =>
  tarballs.map(platformOf).includes(platform) && starterOf(platform) !== undefined;

class Project {
  path: string;
  runtime: Runtime;
  /** Holds the output of commands. */
  scratch: string;
  #started = [];

  constructor(readonly platform: string) {}

  /** A path in the project, as the platform names it. */
  pathOf(...parts) {
    const path = join(this.path, ...parts);
    return this.runtime.pathOf?.(path) ?? path;
  }

  /** Starts the platform's Node.js in the project. */
  start(args, env = {}, { runtime, path } = this) {
    // In wine, Node cannot write to a pipe of Linux.
    const log = join(this.scratch, `output-${this.#started.length}`);
    const file = openSync(log, 'a');
    const [command, ...before] = runtime.command;
    const { NODE_PATH, ...inherited } = cleanEnv();
    const child = spawn(command, [...before, ...args], {
      cwd: path,
      env: { ...inherited, ...runtime.env, ...env },
      stdio: ['ignore', file, file],
    });
    closeSync(file);
    this.#started.push(child);
    const output = () => readFileSync(log, 'utf8').replaceAll('\r\n', '\n');
    const ended = once(child, 'exit').then(([code, signal]) => ({ code, signal, output: output() }));
    return { child, output, ended };
  }

  /** Gives what it printed, and rejects with that if it fails. */
  async node(args, env = {}, where = this) {
    const { code, signal, output } = await this.start(args, env, where).ended;
    if (code !== 0) throw new Error(`node ${args.join(' ')} ended with ${signal ?? code}:\n${output}`);
    return output;
  }

  /** The same on this Node.js, with the checkout's packages. */
  here(args, env = {}) {
    const path = join(this.scratch, 'here');
    if (!existsSync(path)) {
      cpSync(this.path, path, { recursive: true, filter: (from) => !from.endsWith('node_modules') });
      symlinkSync(join(root, 'tests', 'node_modules'), join(path, 'node_modules'), 'junction');
    }
    return this.node(args, env, { runtime: { command: [process.execPath] }, path });
  }

  allranks(args, env = {}) {
    return this.node([COMMAND, ...args], env);
  }

  stop() {
    for (const child of this.#started) child.kill('SIGKILL');
    this.runtime?.stop?.();
  }
}

/** The umbrella's command, for `start`. */
export const COMMAND = 'node_modules/allranks/umbrella/bin/allranks.js';

/** A project for the tests of the enclosing `describe`. */
export function installedFor(platform) {
  const project = new Project(platform);
  let bench: Awaited<ReturnType<typeof createWorkbench>>;
  beforeAll(async () => {
    bench = await createWorkbench(RELEASE);
    project.scratch = bench.folder;
    project.runtime = await starterOf(platform)(bench.folder);
    const { path, run } = bench.project(join(project.runtime.home ?? '', 'a project #1'));
    project.path = path;
    const [os, cpu] = platform.replace('musl', '').split('-');
    const wanted = tarballs.filter((name) => [undefined, platform].includes(platformOf(name)));
    // npm would refuse a binary that is not for this machine.
    const flags = ['--force', `--os=${os}`, `--cpu=${cpu}`];
    await run(['npm', 'install', ...flags, ...wanted.map((name) => join(RELEASE, name))]);
    cpSync(new URL('programs', import.meta.url), path, { recursive: true });
    for (const name of SHARED)
      cpSync(join(root, name), join(path, name.split('/').at(-1)), { recursive: true });
  });
  afterAll(() => {
    project.stop();
    bench?.remove();
  });
  return project;
}
