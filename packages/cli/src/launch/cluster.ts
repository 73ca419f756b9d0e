import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { DistError, DistMismatchError, DistNetworkError, DistTimeoutError, type Store } from '@allranks/core';
import type { Meeting } from './job-store.js';
import { announce } from './terminal.js';
import type { WorkerFailure } from './worker-failure.js';

// The number is the version of the keys and values under it.
const PREFIX = 'allranks/launch/1/';
const POLL_MS = 200;
const LEAVE_MS = 5000;

/** What a launcher brings to a job. All but `workers` must be the same on every node. */
export interface Terms {
  readonly workers: number;
  readonly maxRestarts: number;
  readonly maxFailures: number;
  /** Milliseconds after which a launcher that gives no sign of life counts as lost. */
  readonly heartbeatTimeout: number;
}

interface Member {
  readonly id: string;
  readonly host: string;
  readonly workers: number;
  readonly flags: string;
}

/** Waits until the next look at the store is due, or until there is a change here. */
async function pause(signal: AbortSignal, change?: Promise<unknown>): Promise<void> {
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, POLL_MS);
    change?.then(() => resolve(clearTimeout(timer)));
  });
  signal.throwIfAborted();
}

/** The launchers of one job, which agree through its store on ranks, failures and restarts. */
export class Cluster {
  readonly #store: Store;
  readonly #meeting: Meeting;
  readonly #terms: Terms;
  readonly #nodes: number[];
  readonly #lastSeen = new Map<number, { beat: string; at: number }>();
  readonly #lost = new Set<number>();
  #members: Member[] = [];
  #claimed = false;
  #attempt = 0;

  constructor(store: Store, meeting: Meeting, terms: Terms) {
    this.#store = store;
    this.#meeting = meeting;
    this.#terms = terms;
    this.#nodes = Array.from({ length: meeting.nodes }, (_, node) => node);
  }

  get runId(): string {
    return this.#members[0].id;
  }

  get worldSize(): number {
    return this.firstRank(this.#members.length);
  }

  firstRank(node: number): number {
    return this.#members.slice(0, node).reduce((sum, member) => sum + member.workers, 0);
  }

  /** Claims this node's rank and waits for all the others. */
  async join(signal: AbortSignal): Promise<void> {
    const { nodes, nodeRank, timeout } = this.#meeting;
    const { workers, maxRestarts, maxFailures } = this.#terms;
    const flags = `--nnodes ${nodes} --max-restarts ${maxRestarts} --max-failures ${maxFailures}`;
    const self: Member = { id: randomUUID(), host: hostname(), workers, flags };

    if (nodeRank === 0) await this.#store.set(`${PREFIX}flags`, flags);
    const expected = String(await this.#store.get(`${PREFIX}flags`, { signal }));
    if (expected !== flags) {
      throw new DistMismatchError(`node ${nodeRank} was started with ${flags}, but node 0 with ${expected}.`);
    }
    await this.#beat();
    const holder = await this.#writeOnce(`member/${nodeRank}`, self);
    if (holder.id !== self.id) {
      throw new DistMismatchError(
        `a launcher on ${holder.host} already has --node-rank ${nodeRank}. Give each node its own.`,
      );
    }
    this.#claimed = true;

    const deadline = performance.now() + timeout;
    while (!(await this.#store.check(this.#keys('member')))) {
      await this.#throwIfAborted();
      if (performance.now() > deadline) {
        const missing = await this.#without('member');
        throw new DistTimeoutError(
          `no launcher with --node-rank ${missing.join(', ')} joined within ${timeout / 1000} s.`,
        );
      }
      await pause(signal);
    }
    this.#members = (await this.#store.multiGet(this.#keys('member'))).map((json) => JSON.parse(`${json}`));
  }

  /** Counts a failed worker, and says whether the attempt goes on without it. */
  async reportFailure(failure: WorkerFailure): Promise<boolean> {
    const first = await this.#writeOnce(`${this.#attempt}/first`, failure);
    if (await this.#tolerate(1)) return true;
    await this.#writeOnce(`${this.#attempt}/failure`, first);
    return false;
  }

  /** Says that all of this node's workers have ended, and that their failures have been reported. */
  async reportDone(): Promise<void> {
    await this.#store.set(`${PREFIX}${this.#attempt}/done/${this.#meeting.nodeRank}`, '1');
  }

  /**
   * Waits until the attempt is over on every node, or has failed on one, and gives its first failure.
   * `localChange` lets news from this node cut the wait between two looks at the store short.
   */
  async outcome(localChange: () => Promise<void>, signal: AbortSignal): Promise<WorkerFailure | undefined> {
    for (;;) {
      const changed = localChange();
      // In this order: a node reports its failures before it is done.
      const done = await this.#store.check(this.#keys(`${this.#attempt}/done`));
      const failure = await this.#read<WorkerFailure>(`${this.#attempt}/failure`);
      if (failure || done) return failure;
      await this.#tend();
      await pause(signal, changed);
    }
  }

  /** Waits until this node's workers, and then those of every node, are gone, and begins the next attempt. */
  async restart(workersGone: Promise<unknown>, signal: AbortSignal): Promise<void> {
    const stopped = `${this.#attempt}/stopped`;
    let gone = false;
    let change: Promise<unknown> | undefined = workersGone.then(() => {
      gone = true;
      change = undefined;
    });
    for (;;) {
      if (gone) await this.#store.set(`${PREFIX}${stopped}/${this.#meeting.nodeRank}`, '1');
      if (await this.#store.check(this.#keys(stopped))) break;
      await this.#tend();
      for (const node of this.#lost) throw this.#lossOf(node);
      await pause(signal, change);
    }
    this.#attempt++;
  }

  /** Ends the job on the other nodes too. */
  async abort(reason: string): Promise<void> {
    // A launcher that was turned away must not take the job with it.
    if (this.#claimed)
      await this.#writeOnce('abort', `node ${this.#meeting.nodeRank} ended the job: ${reason}`);
  }

  /** On node 0, which takes the store with it, waits a while for the others to learn the outcome. */
  async leave(): Promise<void> {
    if (!this.#claimed) return;
    await this.#store.set(`${PREFIX}left/${this.#meeting.nodeRank}`, '1');
    if (this.#meeting.nodeRank !== 0) return;
    const absent = new Set([...this.#lost, ...(await this.#without('member'))]);
    const present = this.#keys('left').filter((_, node) => !absent.has(node));
    await this.#store.wait(present, { timeout: LEAVE_MS });
  }

  async #tend(): Promise<void> {
    if (this.#nodes.length === 1) return;
    await this.#throwIfAborted();
    await this.#beat();
    if (this.#meeting.nodeRank === 0) await this.#findLostNodes();
  }

  async #findLostNodes(): Promise<void> {
    // A beat is timed after its reading and judged before the next, so that a stall here counts against nobody.
    const asked = performance.now();
    const beats = await this.#store.multiGet(this.#keys('beat'));
    for (const [node, beat] of beats.map(String).entries()) {
      const seen = this.#lastSeen.get(node);
      if (seen?.beat !== beat) this.#lastSeen.set(node, { beat, at: performance.now() });
      else if (asked - seen.at > this.#terms.heartbeatTimeout && !this.#lost.has(node)) {
        this.#lost.add(node);
        if (!(await this.#tolerate(this.#members[node].workers))) throw this.#lossOf(node);
        announce(`${this.#lossOf(node).message} The others go on.`);
        await this.#store.set(`${PREFIX}${this.#attempt}/done/${node}`, '1');
      }
    }
  }

  #lossOf(node: number): DistError {
    const { host, workers } = this.#members[node];
    return new DistNetworkError(
      `the launcher of node ${node} (${host}) gave no sign of life for ${this.#terms.heartbeatTimeout / 1000} s.`,
      { ranks: Array.from({ length: workers }, (_, local) => this.firstRank(node) + local) },
    );
  }

  async #tolerate(workers: number): Promise<boolean> {
    const failed = await this.#store.add(`${PREFIX}${this.#attempt}/failures`, workers);
    return failed <= this.#terms.maxFailures && failed < this.worldSize;
  }

  async #throwIfAborted(): Promise<void> {
    const reason = await this.#read<string>('abort');
    if (reason) throw new DistError(reason, { code: 'ERR_DIST_ABORTED' });
  }

  #beat(): Promise<number> {
    return this.#store.add(`${PREFIX}beat/${this.#meeting.nodeRank}`, 1);
  }

  #keys(name: string): string[] {
    return this.#nodes.map((node) => `${PREFIX}${name}/${node}`);
  }

  async #without(name: string): Promise<number[]> {
    const present = await Promise.all(this.#keys(name).map((key) => this.#store.check([key])));
    return this.#nodes.filter((node) => !present[node]);
  }

  async #read<T>(name: string): Promise<T | undefined> {
    if (!(await this.#store.check([PREFIX + name]))) return undefined;
    return JSON.parse(`${await this.#store.get(PREFIX + name)}`);
  }

  async #writeOnce<T>(name: string, value: T): Promise<T> {
    return JSON.parse(`${await this.#store.compareSet(PREFIX + name, '', JSON.stringify(value))}`);
  }
}
