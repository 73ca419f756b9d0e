import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { TCPStore } from '@allranks/store';
import { freePort } from './ports.js';
import { python } from './prerequisites.js';
import { cleanEnv, Job, Rank } from './ranks.js';

/*
 * Jobs on gloo, whose ranks are real torch processes and Node's.
 *
 *   const job = await startMixed('TNT');   // close it in `afterAll` or `onTestFinished`
 *   const sums = await job.both(
 *     async ({ world }) => (await world.allReduce(Int32Array.of(1)))[0],
 *     `x = torch.ones(1, dtype=torch.int32); dist.all_reduce(x); result = x.item()`,
 *   );
 *
 * A Python task is source, which sees rank, size, args, torch, dist, np, timedelta, failure(call, ...) and what earlier
 * tasks have assigned. It answers with `result`, as JSON.
 */

/** Modules that are imported once, and not by each rank. */
export const imports: string[] = [];
const exits = new Map();
let forker: ChildProcess | undefined;

function fork(request) {
  if (!forker) {
    const script = fileURLToPath(new URL('torch-ranks.py', import.meta.url));
    const env = { ...cleanEnv(), OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
    forker = spawn(python, [script], { env, stdio: ['pipe', 'pipe', 'inherit'] });
    createInterface(forker.stdout).on('line', (line) => {
      const [socket, status] = JSON.parse(line);
      exits.get(socket)(status);
    });
  }
  forker.stdin.write(`${JSON.stringify({ ...request, imports })}\n`);
  return new Promise((resolve) => exits.set(request.socket, resolve));
}

function dedent(source) {
  const margin = /^\n( *)/.exec(source)?.[1] ?? '';
  return source.replace(new RegExp(`^ {0,${margin.length}}`, 'gm'), '');
}

export class TorchRank {
  /** Resolves to the exit code, or to minus the signal. */
  readonly exited: Promise<number>;
  #ended = false;
  #log;
  #started;

  constructor(
    readonly rank: number,
    size: number,
    env: NodeJS.ProcessEnv,
    folder: string,
    namespace?: string,
  ) {
    const socket = join(folder, `${rank}.socket`);
    const server = createServer().listen(socket);
    this.#log = join(folder, `${rank}.log`);
    this.#started = once(server, 'connection').then(async ([channel]) => {
      server.close();
      const answers = createInterface(channel)
        .on('error', () => {})
        [Symbol.asyncIterator]();
      return { channel, answers, pid: Number((await answers.next()).value) };
    });
    this.exited = fork({ socket, log: this.#log, env, namespace, names: { rank, size } }).finally(() => {
      this.#ended = true;
    });
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const { pid } = await this.#started;
    try {
      if (!this.#ended) process.kill(pid, signal);
    } catch {
      // It has ended, and that news is on its way.
    }
  }

  /** Resolves to `{ value }` or `{ error }`. If the process ends first, the error's name is `Exit`. */
  async settle(source: string, ...args) {
    const { channel, answers } = await this.#started;
    channel.write(`${JSON.stringify({ source: dedent(source), args })}\n`);
    const { value } = await answers.next().catch(() => ({}));
    if (value) return JSON.parse(value);
    const log = () => readFileSync(this.#log, 'utf8');
    return {
      error: {
        name: 'Exit',
        message: `ended with ${await this.exited}\n${await Promise.resolve()
          .then(log)
          .catch(() => '')}`,
      },
    };
  }

  async run(source: string, ...args) {
    const { value, error } = await this.settle(source, ...args);
    if (error) throw new Error(`On rank ${this.rank}, in Python: ${error.message}`);
    return value;
  }
}

export class MixedJob extends Job {
  /** Runs one task on the Node ranks and another on the torch ranks, and gives all results. */
  both(task, source: string, ...args) {
    return Promise.all(
      this.ranks.map((each) => each.run(each instanceof TorchRank ? source : task, ...args)),
    );
  }

  /** `options` are those of `init`, and `keywords` those of `init_process_group`. */
  join(options = {}, keywords = '') {
    return this.both(
      async (context, options) => {
        context.world = await context.allranks.init({ backend: 'gloo', timeout: 90_000, ...options });
      },
      `dist.init_process_group('gloo', timeout=timedelta(seconds=90), ${keywords})`,
      options,
    );
  }
}

export interface MixedOptions {
  /** More variables, for all ranks or by rank. `undefined` removes one. */
  env?: NodeJS.ProcessEnv | ((rank: number) => NodeJS.ProcessEnv);
  /** With false, rank 0 hosts the store. */
  launcher?: boolean;
  /** With false, joining is left to the test. */
  join?: boolean;
  execArgv?: string[];
  /** The network namespace of each rank. */
  namespaces?: string[];
}

/** @param layout - A letter for each rank: T for torch, N for Node. */
export async function startMixed(layout: string, options: MixedOptions = {}): Promise<MixedJob> {
  const { env, launcher = true, execArgv, namespaces } = options;
  const size = layout.length;
  const store = launcher ? await TCPStore.listen({ secret: '' }) : undefined;
  const port = store?.port ?? (await freePort());
  const folder = mkdtempSync(join(tmpdir(), 'ranks-'));
  const prefix = namespaces && ((rank) => ['ip', 'netns', 'exec', namespaces[rank]]);
  const ranks = Array.from(layout, (letter, rank) => {
    const variables = {
      RANK: `${rank}`,
      WORLD_SIZE: `${size}`,
      MASTER_ADDR: '127.0.0.1',
      MASTER_PORT: `${port}`,
      TORCHELASTIC_USE_AGENT_STORE: store && 'True',
      GLOO_SOCKET_IFNAME: 'lo',
      ...(typeof env === 'function' ? env(rank) : env),
    };
    return letter === 'T'
      ? new TorchRank(rank, size, variables, folder, namespaces?.[rank])
      : new Rank(rank, size, { ...cleanEnv(), ...variables }, { execArgv, prefix });
  });
  const job = new MixedJob(ranks, store, folder);
  try {
    if (options.join !== false) await job.join();
    return job;
  } catch (error) {
    await job.close();
    throw error;
  }
}
