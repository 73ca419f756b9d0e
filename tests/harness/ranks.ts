import { fork } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { TCPStore } from '@allranks/store';

/*
 * Starts ranks as real processes and runs tasks in them.
 *
 *   const sums = await runRanks(3, async ({ world }) => (await world.allReduce(Int32Array.of(1)))[0]);
 *
 *   const job = await startRanks(3, { backend: 'tcp' });   // close it in `afterAll` or `onTestFinished`
 *   job.ranks[2].kill();
 *   const error = await job.ranks[0].run(({ world, failure }) => failure(world.barrier()));
 *
 * A task is a function that uses nothing from outside itself, or `{ module: url, name }` for an export of a
 * plain JavaScript module. It is called as `(context, ...args)`; arguments and results are cloned. The context:
 *
 *   rank, size   as the process was started
 *   world        the group, unless `init` is false; a task may assign it
 *   state        an object that lasts from task to task
 *   allranks     all of @allranks/collectives
 *   failure(x)   { name, code, ranks, message } of a promise or a function that must fail
 *   assert, require, sleep
 */

export interface JobOptions {
  /** Becomes ALLRANKS_BACKEND. */
  backend?: string;
  /** More variables, for all ranks or by rank. `undefined` removes one. */
  env?: NodeJS.ProcessEnv | ((rank: number) => NodeJS.ProcessEnv);
  /** Options for `init`, for all ranks or by rank, or false to leave joining to the tasks. */
  init?: false | object | ((rank: number) => object);
  /** With false, no store is hosted and no launcher's variable is set. */
  launcher?: boolean;
  /** The Node.js to run on, if not `nodeBinary`. */
  node?: string;
  /** Options for Node.js, such as `--expose-gc`. */
  execArgv?: string[];
  /** A command that runs the rank's, such as `['ip', 'netns', 'exec', name]`. It must `exec` it. */
  prefix?: (rank: number) => string[];
}

const ENTRY = fileURLToPath(new URL('./rank-process.js', import.meta.url));
const INHERITED =
  /^(ALLRANKS_(?!TEST_)|MASTER_|TORCHELASTIC_|OMPI_|PMIX?_|SLURM_|PET_|GLOO_|(LOCAL_)?(RANK|WORLD_SIZE)$)/;

/** The Node.js that ranks run on. */
export const nodeBinary = process.env.ALLRANKS_TEST_NODE ?? process.execPath;

/** This process's environment without anything that would steer a rank. */
export const cleanEnv = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));

/** For a package manager: with the certificates that vitest.config.mjs has set aside. */
export const registryEnv = () => ({
  ...cleanEnv(),
  NODE_EXTRA_CA_CERTS: process.env.ALLRANKS_TEST_REGISTRY_CA,
});

const living = new Set<Rank>();
process.on('exit', () => {
  for (const rank of living) rank.kill();
});

export class Rank {
  /** What it has written to stdout and stderr. */
  output = '';
  /** Resolves to `{ code, signal }`. */
  readonly exited: Promise<{ code: number | null; signal: string | null }>;
  #child;
  #calls = new Map();
  #lastId = 0;

  constructor(
    readonly rank: number,
    size: number,
    env: NodeJS.ProcessEnv,
    { node = nodeBinary, execArgv = [], prefix }: JobOptions,
  ) {
    const [execPath, ...before] = [...(prefix?.(rank) ?? []), node, ...execArgv];
    const options = { env, execPath, execArgv: before, serialization: 'advanced', silent: true } as const;
    this.#child = fork(ENTRY, [`${rank}`, `${size}`], options);
    living.add(this);
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream.on('data', (text) => {
        this.output += text;
      });
    }
    this.#child.on('message', ({ id, ...outcome }) => this.#calls.get(id)?.(outcome));
    this.exited = new Promise((resolve) => {
      this.#child.on('close', (code, signal) => resolve({ code, signal }));
      this.#child.on('error', (error) => {
        this.output += error.message;
      });
    });
    this.exited.then(() => living.delete(this));
  }

  get pid(): number {
    return this.#child.pid;
  }

  /** Also for `SIGCONT`. */
  kill(signal: NodeJS.Signals = 'SIGKILL'): void {
    this.#child.kill(signal);
  }

  /** Sends `SIGSTOP`, and waits until it has taken effect. */
  stop(): Promise<void> {
    this.kill('SIGSTOP');
    return this.stopped();
  }

  /** Waits until no thread runs. The signal goes to one of them, and the others work on until that one gets a core. */
  async stopped(): Promise<void> {
    const threads = `/proc/${this.pid}/task`;
    const runs = (thread: string) => {
      try {
        return !readFileSync(`${threads}/${thread}/stat`, 'latin1').includes(') T ');
      } catch {
        // It has ended since the listing.
        return false;
      }
    };
    while (readdirSync(threads).some(runs)) await sleep(2);
  }

  /** Resolves to `{ value }` or `{ error }`. If the process ends first, the error's name is `Exit`. */
  async settle(task, ...args) {
    const id = ++this.#lastId;
    const answer = new Promise((resolve) => this.#calls.set(id, resolve));
    const sent =
      typeof task === 'function' ? { source: String(task) } : { ...task, module: String(task.module) };
    this.#child.send({ id, task: sent, args }, () => {});
    const ended = this.exited.then(({ code, signal }) => ({
      error: { name: 'Exit', message: `ended with ${signal ?? code}\n${this.output}` },
    }));
    return Promise.race([answer, ended]).finally(() => this.#calls.delete(id));
  }

  /** Resolves to the task's result, or rejects with an error that has the `name`, `code` and `ranks` of its own. */
  async run(task, ...args) {
    const { value, error } = await this.settle(task, ...args);
    if (!error) return value;
    const message = `On rank ${this.rank}: ${error.message}`;
    throw Object.assign(new Error(), error, {
      message,
      stack: `On rank ${this.rank}: ${error.stack ?? error.message}`,
    });
  }
}

export class Job {
  constructor(
    readonly ranks: Rank[],
    /** The store that stands in for a launcher's. */
    readonly store: TCPStore | undefined,
    /** The ranks' TMPDIR. A killed rank of the unix transport leaves its socket there. */
    readonly folder: string,
    private readonly start: (rank: number, options: JobOptions) => Rank,
  ) {}

  /** Starts one more process, with no rank or size. It has the next place in `ranks`, and has joined nothing. */
  add(options: JobOptions = {}): Rank {
    this.ranks.push(this.start(this.ranks.length, options));
    return this.ranks.at(-1);
  }

  /** Runs a task on all ranks, and gives their results. It rejects with the first failure. */
  run(task, ...args) {
    return Promise.all(this.ranks.map((rank) => rank.run(task, ...args)));
  }

  /** Runs a task on all ranks, and gives `{ value }` or `{ error }` for each. */
  settle(task, ...args) {
    return Promise.all(this.ranks.map((rank) => rank.settle(task, ...args)));
  }

  /** Kills whatever still runs. */
  async close(): Promise<void> {
    for (const rank of this.ranks) rank.kill();
    await Promise.all(this.ranks.map((rank) => rank.exited));
    await this.store?.close({ linger: 0 });
    rmSync(this.folder, { recursive: true, force: true });
  }
}

const joinWorld = async (context, options) => {
  context.world = await context.allranks.init({ timeout: 90_000, ...options });
};

/** Starts the processes and, unless `init` is false, lets them join. */
export async function startRanks(size: number, options: JobOptions = {}): Promise<Job> {
  const { backend, env, init = {}, launcher = true } = options;
  const store = launcher ? await TCPStore.listen({ secret: '' }) : undefined;
  const folder = mkdtempSync(join(tmpdir(), 'ranks-'));
  const envOf = (rank: number) => ({
    ...cleanEnv(),
    TMPDIR: folder,
    ...(store && {
      ...(rank < size && { RANK: `${rank}`, WORLD_SIZE: `${size}` }),
      MASTER_ADDR: '127.0.0.1',
      MASTER_PORT: `${store.port}`,
      TORCHELASTIC_USE_AGENT_STORE: 'True',
    }),
    ALLRANKS_BACKEND: backend,
    ...(typeof env === 'function' ? env(rank) : env),
  });
  const job = new Job(
    Array.from({ length: size }, (_, rank) => new Rank(rank, size, envOf(rank), options)),
    store,
    folder,
    (rank, more) => new Rank(rank, size, { ...envOf(rank), ...more.env }, { ...options, ...more }),
  );
  try {
    const initOf = (rank: number) => (typeof init === 'function' ? init(rank) : init);
    if (init) await Promise.all(job.ranks.map((each) => each.run(joinWorld, initOf(each.rank))));
    return job;
  } catch (error) {
    await job.close();
    throw error;
  }
}

/** Starts ranks, runs one task on all of them, closes their group and ends them. Gives their results. */
export async function runRanks(size: number, task, options: JobOptions & { args?: unknown[] } = {}) {
  const job = await startRanks(size, options);
  try {
    const results = await job.run(task, ...(options.args ?? []));
    await job.run(({ world }) => world?.close());
    return results;
  } finally {
    await job.close();
  }
}
