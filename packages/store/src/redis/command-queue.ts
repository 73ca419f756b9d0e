import { DistStoreError } from '@allranks/core';
import { closedError } from '../base-store.js';
import { LOST } from '../reach.js';
import { codeOf, messageOf } from '../system-error.js';
import { type Answer, type Command, Connection, type Dialling, refusalError } from './connection.js';
import { type Redirection, redirectionOf } from './redirection.js';

interface Request {
  readonly command: Command;
  readonly writes: boolean;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

const LARGEST_BATCH = 256;
const MOST_LOSSES = 3;
const MOST_REDIRECTIONS = 16;

/**
 * Has the commands on one hash run in order, and each write at most once, over a connection that it replaces when
 * the server closes it or a cluster names another node. One batch is under way at a time, so that nothing overtakes
 * a command that must be sent again.
 */
export class CommandQueue {
  readonly #dialling: Dialling;
  readonly #hash: string;
  readonly #waiting: Request[] = [];
  /** Aborts when the queue is closed, or can no longer vouch for the store's contents. */
  readonly #ended = new AbortController();
  #node: URL;
  #asking = false;
  #connection: Connection | undefined;
  /** Tells runs of the server at `#node` apart: empty if it will not say, and nothing until it was reached. */
  #runId: string | undefined;
  #hasKeys = false;
  #serving = false;

  constructor(dialling: Dialling, hash: string) {
    this.#dialling = dialling;
    this.#hash = hash;
    this.#node = dialling.url;
  }

  /** Makes the first connection, in one attempt. */
  async open(): Promise<void> {
    await this.#connect();
  }

  /** Gives the reply. Unless the command `writes`, it may be repeated. */
  send<T>(command: Command, writes: boolean): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.#waiting.push({ command, writes, resolve, reject });
      if (!this.#serving) queueMicrotask(() => void this.#serve());
      this.#serving = true;
    });
  }

  close(): void {
    this.#ended.abort(closedError(this.#dialling.name));
  }

  async #serve(): Promise<void> {
    while (this.#waiting.length > 0) {
      const batch = this.#waiting.splice(0, LARGEST_BATCH);
      try {
        await this.#deliver(batch);
      } catch (error) {
        const { aborted, reason } = this.#ended.signal;
        for (const { reject } of batch) reject(aborted ? reason : error);
      }
    }
    this.#serving = false;
  }

  async #deliver(batch: Request[]): Promise<void> {
    for (let left = batch, losses = 0, redirections = 0; left.length > 0; ) {
      try {
        const connection = this.#connection?.hasEnded === false ? this.#connection : await this.#connect();
        const answers = await this.#exchange(connection, left);
        const redirection = this.#redirectionIn(answers);
        left = this.#settle(connection, left, answers);
        if (redirection && left.length > 0) this.#follow(redirection, ++redirections);
        else if (connection.hasEnded && left.length > 0) throw connection.failure();
      } catch (error) {
        if (codeOf(error) !== LOST || this.#ended.signal.aborted) throw error;
        if (++losses < MOST_LOSSES) continue;
        if (this.#runId !== undefined) throw error;
        throw this.#clusterError(
          `${this.#node.host}, which cannot be reached: ${messageOf((error as Error).cause)}`,
        );
      }
    }
  }

  async #exchange(connection: Connection, requests: Request[]): Promise<Answer[]> {
    const commands = requests.flatMap(({ command }) => (this.#asking ? [['ASKING'], command] : [command]));
    const writes = requests.some((request) => request.writes);
    const answers = await (writes ? connection.tell(commands) : connection.ask(commands));
    return this.#asking ? answers.filter((_, index) => index % 2 === 1) : answers;
  }

  /** Gives the requests that have to be sent again. */
  #settle(connection: Connection, requests: Request[], answers: Answer[]): Request[] {
    const lastDone = answers.findLastIndex(({ kind }) => kind === 'value');
    return requests.filter(({ command, writes, resolve, reject }, index) => {
      const answer = answers[index];
      if (answer.kind === 'value') {
        if (writes) this.#hasKeys = command[0] !== 'HDEL';
        resolve(answer.value);
      } else if (answer.kind === 'refused') {
        if (index > lastDone && this.#redirectionIn([answer])) return true;
        reject(refusalError(this.#dialling.name, answer.error));
      } else if (answer.kind === 'unanswered' && writes) {
        throw this.#giveUp(
          'it ended during a write, which may have taken effect',
          connection.failure().cause,
        );
      } else return true;
      return false;
    });
  }

  #redirectionIn(answers: Answer[]): Redirection | undefined {
    return answers
      .map((answer) =>
        answer.kind === 'refused' ? redirectionOf(answer.error.message, this.#node) : undefined,
      )
      .findLast((redirection) => redirection !== undefined);
  }

  #follow({ node, asking }: Redirection, count: number): void {
    if (!node) throw this.#clusterError('a node whose address it does not know');
    if (count > MOST_REDIRECTIONS)
      throw this.#clusterError(`one node after another, the last being ${node.host}`);
    this.#connection?.close();
    this.#node = node;
    this.#asking = asking;
    this.#runId = undefined;
  }

  async #connect(): Promise<Connection> {
    const connection = new Connection(this.#dialling, this.#node);
    await connection.open(this.#ended.signal);
    const [info, length] = await connection.ask([
      ['INFO', 'server'],
      ['HLEN', this.#hash],
    ]);
    if (connection.hasEnded) throw connection.failure();
    const runId = (info.kind === 'value' && /^run_id:(\w+)/m.exec(String(info.value))?.[1]) || '';
    if (this.#runId !== undefined) {
      const emptied = this.#hasKeys && length.kind === 'value' && length.value === '0';
      if (runId && this.#runId ? runId !== this.#runId : emptied) {
        throw this.#giveUp('the server was restarted or replaced, and may have lost keys');
      }
    }
    this.#runId = runId;
    this.#connection = connection;
    return connection;
  }

  /** Makes all later calls fail too. */
  #giveUp(problem: string, cause?: unknown): unknown {
    const message = `Lost the connection to ${this.#dialling.name}: ${problem}`;
    this.#ended.abort(new DistStoreError(message, { code: LOST, cause }));
    return this.#ended.signal.reason;
  }

  #clusterError(target: string): DistStoreError {
    return new DistStoreError(
      `Cannot use ${this.#dialling.name}: it is in a Redis Cluster, which redirects to ${target}. Each node must ` +
        'announce an address that this host can reach (cluster-announce-ip)',
      { code: 'ERR_DIST_STORE_UNREACHABLE' },
    );
  }
}
