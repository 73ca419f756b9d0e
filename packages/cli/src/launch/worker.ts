import type { ChildProcess, StdioOptions } from 'node:child_process';
import { appendFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { wholeLines } from './lines.js';
import type { ProcessTree, Supervisor } from './process-tree.js';
import { announce, print, type StreamName } from './terminal.js';
import { nameOf, type Who, type WorkerFailure } from './worker-failure.js';

const KEPT_LINES = 20;
const KEPT_LINE_LENGTH = 500;
const POLL_MS = 25;
const DRAIN_POLLS = 40;

/** The statuses are those that a shell gives. */
const START_ERRORS: Partial<Record<string, { status: number; advice: string }>> = {
  ENOENT: { status: 127, advice: 'the program was not found' },
  EACCES: { status: 126, advice: 'the file may not be run' },
  EMFILE: { status: 1, advice: 'raise the limit on open files (ulimit -n)' },
};

/** Workers that wait at the same time wake together, so that one look at the system's processes serves all. */
function shared(wait: () => Promise<void>): () => Promise<void> {
  let pending: Promise<void> | undefined;
  return () => (pending ??= wait().finally(() => (pending = undefined)));
}
const nextTurn = shared(() => setImmediate());
const nextPoll = shared(() => sleep(POLL_MS));

/** What to start. */
export interface WorkerOptions {
  readonly who: Who;
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  /** Goes before each line of output. */
  readonly label: string;
  /** An existing folder for stdout.log and stderr.log. */
  readonly logDir: string | undefined;
  /** The streams that are passed on to the launcher's. */
  readonly shown: readonly StreamName[];
  /** Is handed what the worker writes to stderr. */
  readonly onErrorLines: ((lines: readonly string[]) => void) | undefined;
  /** Milliseconds between the request to stop and SIGKILL. */
  readonly stopTimeout: number;
  readonly supervisor: Supervisor;
  /** Gives the worker a message channel, and is handed its process. */
  readonly connect: ((child: ChildProcess, rank: number) => void) | undefined;
}

/** One rank's process and all that it starts. */
export class Worker {
  /** Resolves when the process has exited and its output has been passed on, to its failure if any. */
  readonly ended: Promise<WorkerFailure | undefined>;
  /** Resolves when, besides, nothing is left of its tree. */
  readonly gone: Promise<void>;

  readonly #options: WorkerOptions;
  readonly #child: ChildProcess;
  readonly #lastLines: string[] = [];
  #logDir: string | undefined;
  #writesInFlight = 0;
  #escalation: NodeJS.Timeout | undefined;
  #tree: ProcessTree | undefined;
  #statusIfUnstarted = 1;

  constructor(options: WorkerOptions) {
    const { supervisor, command, env, who, connect } = options;
    this.#options = options;
    this.#logDir = options.logDir;
    const input = who.rank === 0 && who.newcomer === undefined && !connect ? 'inherit' : 'ignore';
    const stdio: StdioOptions = connect ? [input, 'pipe', 'pipe', 'ipc'] : [input, 'pipe', 'pipe'];
    try {
      const { child, tree } = supervisor.start(command, { env, stdio, serialization: 'advanced' });
      this.#child = child;
      this.#tree = tree;
    } catch (cause) {
      throw new Error(`${nameOf(who)} could not be started as ${command[0]}: ${(cause as Error).message}`, {
        cause,
      });
    }
    const exited = new Promise<void>((resolve) => {
      this.#child.on('exit', () => resolve());
      this.#child.on('error', (error: NodeJS.ErrnoException) => {
        if (this.#child.pid !== undefined) return;
        const known = START_ERRORS[error.code ?? ''];
        this.#lastLines.push(known ? `${error.message}: ${known.advice}` : error.message);
        this.#statusIfUnstarted = known?.status ?? 1;
        resolve();
      });
    });
    const forwarded = Promise.all([this.#forward('stdout'), this.#forward('stderr')]);
    const cleared = exited.then(() => this.#clearTree());
    this.ended = exited.then(() => this.#drain(forwarded)).then(() => this.#failure());
    this.gone = Promise.all([cleared, this.ended]).then(() => {});
    if (this.#child.pid !== undefined) connect?.(this.#child, who.rank!);
  }

  /** Signals the whole tree, and says whether anything was left of it. */
  signal(signal: NodeJS.Signals): boolean {
    return this.#tree?.signal(signal) ?? false;
  }

  /** Asks the tree to end, once, and kills it if it has not in time. */
  stop(signal: NodeJS.Signals): void {
    if (this.#escalation || !this.signal(signal)) return;
    // A stopped process would not see the signal.
    this.signal('SIGCONT');
    this.#escalation = setTimeout(() => this.signal('SIGKILL'), this.#options.stopTimeout);
  }

  async #clearTree(): Promise<void> {
    await nextTurn();
    this.stop('SIGTERM');
    while (this.#tree?.remains()) await nextPoll();
    clearTimeout(this.#escalation);
    this.#tree?.release();
    this.#tree = undefined;
  }

  async #forward(name: StreamName): Promise<void> {
    const stream = this.#child[name];
    if (!stream) return;
    // Node would otherwise discard, when the process exits, what a paused reader has not yet taken.
    stream.on('readable', () => {});
    try {
      for await (const lines of wholeLines(stream)) {
        this.#remember(lines);
        this.#writesInFlight++;
        await Promise.all([this.#show(name, lines), this.#log(name, lines)]);
        this.#writesInFlight--;
        if (name === 'stderr') this.#options.onErrorLines?.(lines);
      }
    } catch {
      // The stream was cut by #drain, or broke with its process. Neither changes how the worker ended.
    }
  }

  async #show(name: StreamName, lines: readonly string[]): Promise<void> {
    if (!this.#options.shown.includes(name)) return;
    const labelled = lines.map((line) => (line === '\r' ? line : this.#options.label + line));
    await print(name, Buffer.from(labelled.join(''), 'latin1'));
  }

  #remember(lines: readonly string[]): void {
    for (const line of lines.slice(-2 * KEPT_LINES)) {
      const text = Buffer.from(line.slice(0, KEPT_LINE_LENGTH), 'latin1').toString().trimEnd();
      if (text) this.#lastLines.push(text);
    }
    this.#lastLines.splice(0, this.#lastLines.length - KEPT_LINES);
  }

  async #log(name: StreamName, lines: readonly string[]): Promise<void> {
    if (this.#logDir === undefined) return;
    try {
      await appendFile(join(this.#logDir, `${name}.log`), lines.join(''), 'latin1');
    } catch (error) {
      this.#logDir = undefined;
      await announce(`the log of ${nameOf(this.#options.who)} ends here: ${(error as Error).message}`);
    }
  }

  // A descendant can hold the pipes open for ever. Time spent waiting for our own reader does not count.
  async #drain(forwarded: Promise<unknown>): Promise<void> {
    let polls = 0;
    const timer = setInterval(() => {
      if (this.#writesInFlight > 0 || ++polls < DRAIN_POLLS) return;
      this.#child.stdout?.destroy();
      this.#child.stderr?.destroy();
    }, POLL_MS);
    await forwarded;
    clearInterval(timer);
  }

  #failure(): WorkerFailure | undefined {
    const { pid, exitCode, signalCode: signal } = this.#child;
    const code = pid === undefined ? this.#statusIfUnstarted : exitCode;
    if (code === 0) return undefined;
    return { ...this.#options.who, host: hostname(), pid, code, signal, lastLines: this.#lastLines };
  }
}
