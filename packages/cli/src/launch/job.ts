import type { ChildProcess } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DistStoreError, DistTimeoutError } from '@allranks/core';
import { watchAttempt } from './attempt.js';
import { Cluster, type Terms } from './cluster.js';
import { addressOf, type Meeting, openJobStore } from './job-store.js';
import { type OutputOptions, shownStreams } from './output.js';
import { PosixSupervisor } from './posix-supervisor.js';
import type { Supervisor } from './process-tree.js';
import { announce, announceIfSlow } from './terminal.js';
import { WindowsSupervisor } from './windows-supervisor.js';
import { Worker } from './worker.js';
import { summarise, type WorkerFailure } from './worker-failure.js';

/** This node's share of a job. */
export interface JobOptions extends Terms {
  readonly command: readonly string[];
  /** In its place, for some ranks. */
  readonly rankCommands?: ReadonlyMap<number, readonly string[]>;
  readonly meeting: Meeting;
  /** Added to this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly role?: string;
  /** Whether the store takes clients that do not know the job's secret. */
  readonly openStore?: boolean;
  readonly logDir?: string;
  readonly output?: OutputOptions;
  /** Whether each line of output starts with its rank. */
  readonly label: boolean;
  /** Milliseconds between the request to stop and SIGKILL. */
  readonly stopTimeout: number;
  /** Gives each worker a message channel, and is handed its process. */
  readonly connect?: (child: ChildProcess, rank: number) => void;
}

const programsOf = ({ command, rankCommands }: JobOptions) =>
  [command, ...(rankCommands?.values() ?? [])].map(([program]) => program);

/** What PyTorch's client prints when a store demands a secret. It would then try again until its timeout. */
const PYTORCH_REFUSED = 'Ping failed, invalid value returned from server';

/** The settings of a job on this host alone, with no restarts. */
export const LOCAL_JOB = {
  meeting: { nodes: 1, nodeRank: 0, host: '127.0.0.1', port: 0, timeout: 600_000 },
  maxRestarts: 0,
  maxFailures: 0,
  heartbeatTimeout: 30_000,
  stopTimeout: 10_000,
  label: true,
} as const satisfies Partial<JobOptions>;

/** Runs this node's workers, restarts them with those of the other nodes, and leaves none behind. */
export class Job {
  readonly #options: JobOptions;
  readonly #interruption = new AbortController();
  #workers: Worker[] = [];
  #started = false;

  constructor(options: JobOptions) {
    this.#options = options;
  }

  /** Whether the store has been reached. Until then there is nothing to clean up and nobody to tell. */
  get started(): boolean {
    return this.#started;
  }

  /**
   * Resolves when all workers are gone: to the first failure of the last attempt, or to nothing on success.
   * Rejects if the job was interrupted or the launchers lost each other.
   */
  async run(): Promise<WorkerFailure | undefined> {
    // First, so that the guardian starts beside the store and not beside the workers.
    const supervisor =
      process.platform === 'win32'
        ? new WindowsSupervisor()
        : new PosixSupervisor(this.#options.workers, programsOf(this.#options));
    try {
      return await this.#meetAndRun(supervisor);
    } finally {
      supervisor.close();
    }
  }

  /** Sends a signal to every worker's tree. */
  signal(signal: NodeJS.Signals): void {
    for (const worker of this.#workers) worker.signal(signal);
  }

  /** Ends the job on all nodes. The workers here get `signal`, and `run` rejects with `reason`. */
  interrupt(reason: unknown, signal: NodeJS.Signals = 'SIGTERM'): void {
    this.#interruption.abort(reason);
    this.#stopWorkers(signal);
  }

  async #meetAndRun(supervisor: Supervisor): Promise<WorkerFailure | undefined> {
    const { meeting } = this.#options;
    const { signal } = this.#interruption;
    const { store, hosted, env } = await announceIfSlow(
      openJobStore(meeting, this.#options.openStore),
      () => `the launcher of node 0 to open the store at ${addressOf(meeting)}`,
    );
    this.#started = true;
    const cluster = new Cluster(store, hosted ? { ...meeting, nodeRank: 0 } : meeting, this.#options);
    let joined = false;
    let storeLost = false;
    try {
      await cluster.join(signal);
      joined = true;
      // From here on a store that does not answer means that node 0 is lost.
      if (meeting.nodes > 1) store.timeout = this.#options.heartbeatTimeout;
      return await this.#runAttempts(cluster, env, supervisor);
    } catch (thrown) {
      const error = signal.aborted ? signal.reason : thrown;
      this.#stopWorkers('SIGTERM');
      storeLost = error instanceof DistStoreError || (joined && error instanceof DistTimeoutError);
      if (storeLost && !hosted) {
        throw new DistStoreError(`lost the launcher of node 0. ${error.message}`, { cause: error });
      }
      await cluster.abort(error instanceof Error ? error.message : String(error)).catch(() => {});
      throw error;
    } finally {
      await this.#stopWorkers('SIGTERM');
      // The outcome is settled, whether or not the other launchers are still there to hear it.
      if (!storeLost) await cluster.leave().catch(() => {});
      await store.close();
    }
  }

  async #runAttempts(cluster: Cluster, env: NodeJS.ProcessEnv, supervisor: Supervisor) {
    const { signal } = this.#interruption;
    const { maxRestarts } = this.#options;
    for (let attempt = 0; ; attempt++) {
      signal.throwIfAborted();
      this.#startWorkers(cluster, attempt, env, supervisor);
      const failure = await watchAttempt(this.#workers, cluster, signal);
      if (!failure || attempt === maxRestarts) return failure;
      announce(`${summarise(failure)}. Restart ${attempt + 1} of ${maxRestarts}.`);
      await cluster.restart(this.#stopWorkers('SIGTERM'), signal);
    }
  }

  #startWorkers(
    cluster: Cluster,
    attempt: number,
    storeEnv: NodeJS.ProcessEnv,
    supervisor: Supervisor,
  ): void {
    const { command, workers, meeting, maxRestarts, logDir, label, stopTimeout, connect } = this.#options;
    const { id, role = 'default', output = {} } = this.#options;
    const { worldSize, runId, nodeRank } = cluster;
    const absent = [...(this.#options.rankCommands?.keys() ?? [])].find((rank) => rank >= worldSize);
    if (absent !== undefined)
      throw new Error(`--rank-script names rank ${absent}, but the job has ${worldSize} ranks.`);
    // Windows allows no * in a name.
    const runFolder = id ? `${encodeURIComponent(id).replaceAll('*', '%2A')}_${runId}` : runId;
    const shared = {
      // As torchrun does: each rank's maths library would otherwise start a thread for every core.
      ...(workers > 1 && { OMP_NUM_THREADS: '1' }),
      ...process.env,
      ...this.#options.env,
      ...storeEnv,
      WORLD_SIZE: `${worldSize}`,
      LOCAL_WORLD_SIZE: `${workers}`,
      GROUP_RANK: `${nodeRank}`,
      GROUP_WORLD_SIZE: `${meeting.nodes}`,
      ROLE_NAME: role,
      ROLE_WORLD_SIZE: `${worldSize}`,
      TORCHELASTIC_RUN_ID: id ?? runId,
      TORCHELASTIC_RESTART_COUNT: `${attempt}`,
      TORCHELASTIC_MAX_RESTARTS: `${maxRestarts}`,
    };
    this.#workers = [];
    for (let local = 0; local < workers; local++) {
      const rank = cluster.firstRank(nodeRank) + local;
      const folder = logDir && join(logDir, runFolder, `attempt_${attempt}`, `${rank}`);
      if (folder) mkdirSync(folder, { recursive: true });
      this.#workers.push(
        new Worker({
          rank,
          command: this.#options.rankCommands?.get(rank) ?? command,
          env: { ...shared, RANK: `${rank}`, ROLE_RANK: `${rank}`, LOCAL_RANK: `${local}` },
          label: label ? `[${`${rank}`.padStart(`${worldSize - 1}`.length)}] ` : '',
          logDir: folder,
          shown: shownStreams(output, local),
          onErrorLines: storeEnv.ALLRANKS_STORE_SECRET
            ? (lines) => this.#endIfRefused(rank, lines)
            : undefined,
          stopTimeout,
          supervisor,
          connect,
        }),
      );
    }
  }

  #endIfRefused(rank: number, lines: readonly string[]): void {
    if (!lines.some((line) => line.includes(PYTORCH_REFUSED))) return;
    const problem = `rank ${rank} uses PyTorch's client, which cannot prove the secret that the store demands.`;
    this.interrupt(new Error(`${problem} Start the job with \`allranks run --no-store-secret\`.`));
  }

  #stopWorkers(signal: NodeJS.Signals): Promise<unknown> {
    for (const worker of this.#workers) worker.stop(signal);
    return Promise.all(this.#workers.map((worker) => worker.gone));
  }
}
