import type { ChildProcess } from 'node:child_process';
import { DistStoreError } from '@allranks/core';
import { NodeAttempt } from './attempt.js';
import { Cluster } from './cluster.js';
import { Enrolment, type Terms } from './enrolment.js';
import { isRanged, isStoreFailure, type Meeting, openJobStore } from './job-store.js';
import { type OutputOptions, shownStreams } from './output.js';
import { PosixSupervisor } from './posix-supervisor.js';
import type { Supervisor } from './process-tree.js';
import { labelOf, makeLogDir, type Seat, variablesOf, worldSizeOf } from './seats.js';
import { announce } from './terminal.js';
import { WindowsSupervisor } from './windows-supervisor.js';
import { Worker } from './worker.js';
import { nameOf, summarise, type Who, type WorkerFailure } from './worker-failure.js';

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
  meeting: { nodes: 1, leastNodes: 1, nodeRank: 0, host: '127.0.0.1', port: 0, timeout: 600_000 },
  maxRestarts: 0,
  maxFailures: 0,
  maxReplacements: 0,
  heartbeatTimeout: 30_000,
  stopTimeout: 10_000,
  label: true,
} as const satisfies Partial<JobOptions>;

/** Runs this node's workers, restarts them with those of the other nodes, and leaves none behind. */
export class Job {
  readonly #options: JobOptions;
  readonly #interruption = new AbortController();
  readonly #workers = new Set<Worker>();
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

  /** Ends the job on all nodes, or where nodes may go on this one. The workers here get `signal`, and `run` rejects with `reason`. */
  interrupt(reason: unknown, signal: NodeJS.Signals = 'SIGTERM'): void {
    this.#interruption.abort(reason);
    this.#stopWorkers(signal);
  }

  async #meetAndRun(supervisor: Supervisor): Promise<WorkerFailure | undefined> {
    const options = this.#options;
    const { signal } = this.#interruption;
    const jobStore = await openJobStore(options.meeting, options);
    const { store, host } = jobStore;
    const meeting = host === 'this node' ? { ...options.meeting, nodeRank: 0 } : options.meeting;
    this.#started = true;
    let cluster: Cluster | undefined;
    let storeLost = false;
    try {
      const place = await new Enrolment(jobStore, meeting, options, signal).enrol();
      if (!place) return void (await announce('the job has come to its end without this node.'));
      cluster = new Cluster(jobStore, meeting, options, place.run, place.self);
      await cluster.begin(signal);
      // From here on a store that does not answer is lost.
      if (meeting.nodes > 1) store.timeout = options.heartbeatTimeout;
      return await this.#runAttempts(cluster, jobStore.env(place.run.id), supervisor);
    } catch (thrown) {
      const error = signal.aborted ? signal.reason : thrown;
      this.#stopWorkers('SIGTERM');
      storeLost = isStoreFailure(error);
      if (storeLost && host !== 'this node') {
        throw new DistStoreError(`lost ${jobStore.keeper}. ${error.message}`, { cause: error });
      }
      const isLeaving = signal.aborted && isRanged(meeting);
      if (!isLeaving)
        await cluster?.abort(error instanceof Error ? error.message : String(error)).catch(() => {});
      throw error;
    } finally {
      await this.#stopWorkers('SIGTERM');
      // The outcome is settled, whether or not the other launchers are still there to hear it.
      if (!storeLost) await cluster?.leave().catch(() => {});
      await store.close();
    }
  }

  async #runAttempts(cluster: Cluster, env: NodeJS.ProcessEnv, supervisor: Supervisor) {
    const { signal } = this.#interruption;
    const { maxRestarts, rankCommands } = this.#options;
    const start = (seat: Seat, mark: string | undefined) =>
      this.#startWorker(cluster, seat, { ...env, ALLRANKS_JOIN_MARK: mark }, supervisor);
    for (;;) {
      signal.throwIfAborted();
      const worldSize = worldSizeOf(cluster);
      const absent = [...(rankCommands?.keys() ?? [])].find((rank) => rank >= worldSize);
      if (absent !== undefined)
        throw new Error(`--rank-script names rank ${absent}, but the job has ${worldSize} ranks.`);
      await new NodeAttempt(cluster, start, signal).run();
      const { failure, falseStart } = cluster.state.attempt!;
      if (falseStart && !cluster.mayRestart) throw new Error(`${falseStart} before the group had formed.`);
      if (falseStart) announce(`${falseStart} before the group had formed. All workers start again.`);
      else if (!failure || !cluster.mayRestart) return failure;
      else announce(`${summarise(failure)}. Restart ${cluster.state.restarts + 1} of ${maxRestarts}.`);
      await cluster.restart(this.#stopWorkers('SIGTERM'), signal);
    }
  }

  #startWorker(cluster: Cluster, seat: Seat, storeEnv: NodeJS.ProcessEnv, supervisor: Supervisor): Worker {
    const options = this.#options;
    const { command, rankCommands, workers, label, stopTimeout, connect, output = {} } = options;
    const who = { rank: seat.rank, newcomer: seat.newcomer };
    const worker = new Worker({
      who,
      command: rankCommands?.get(seat.rank!) ?? command,
      env: {
        // As torchrun does: each rank's maths library would otherwise start a thread for every core.
        ...(workers > 1 && { OMP_NUM_THREADS: '1' }),
        ...process.env,
        // These may be meant for this process, as a rank of another job.
        ALLRANKS_LATE: undefined,
        ALLRANKS_STORE: undefined,
        ...options.env,
        ...storeEnv,
        ...variablesOf(cluster, seat, options),
      },
      label: label ? labelOf(cluster, seat) : '',
      logDir: makeLogDir(cluster, seat, options),
      shown: shownStreams(output, seat.local),
      onErrorLines: storeEnv.ALLRANKS_STORE_SECRET ? (lines) => this.#endIfRefused(who, lines) : undefined,
      stopTimeout,
      supervisor,
      connect,
    });
    this.#workers.add(worker);
    worker.gone.then(() => this.#workers.delete(worker));
    return worker;
  }

  #endIfRefused(who: Who, lines: readonly string[]): void {
    if (!lines.some((line) => line.includes(PYTORCH_REFUSED))) return;
    const problem = `${nameOf(who)} uses PyTorch's client, which cannot prove the secret that the store demands.`;
    this.interrupt(new Error(`${problem} Start the job with \`allranks run --no-store-secret\`.`));
  }

  #stopWorkers(signal: NodeJS.Signals): Promise<unknown> {
    for (const worker of this.#workers) worker.stop(signal);
    return Promise.all(Array.from(this.#workers, (worker) => worker.gone));
  }
}
