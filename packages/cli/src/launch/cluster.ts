import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { DistError, DistMismatchError, DistNetworkError, DistTimeoutError } from '@allranks/core';
import type { TCPStore } from '@allranks/store';
import { addressOf, type Meeting } from './job-store.js';
import { announce, announceIfSlow } from './terminal.js';
import type { WorkerFailure } from './worker-failure.js';

// The number is the version of the keys and values under it.
const PREFIX = 'allranks/launch/1/';
/** Where ranks on gloo publish their addresses. Torch would take those of the attempt before for the new ones. */
const TORCH_PREFIX = 'default_pg/';
const POLL_MS = 200;
const LEAVE_MS = 5000;
/** How long a launcher that waits for the other nodes has to be silent, until a new one may take its place. */
const VACANT_MS = 5000;

/** What a launcher brings to a job. All but `workers` must be the same on every node. */
export interface Terms {
  /** The user's name for the job. */
  readonly id?: string;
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
  readonly #store: TCPStore;
  readonly #meeting: Meeting;
  readonly #terms: Terms;
  readonly #nodes: number[];
  readonly #lastSeen = new Map<number, { beat: string; at: number }>();
  readonly #lost = new Set<number>();
  #members: Member[] = [];
  /** Known once {@link join} has claimed it. */
  #nodeRank = -1;
  #claimed = false;
  #attempt = 0;

  constructor(store: TCPStore, meeting: Meeting, terms: Terms) {
    this.#store = store;
    this.#meeting = meeting;
    this.#terms = terms;
    this.#nodes = Array.from({ length: meeting.nodes }, (_, node) => node);
  }

  get nodeRank(): number {
    return this.#nodeRank;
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
    const { nodes, nodeRank } = this.#meeting;
    const { id, workers, maxRestarts, maxFailures } = this.#terms;
    const limits = `--nnodes ${nodes} --max-restarts ${maxRestarts} --max-failures ${maxFailures}`;
    const flags = id ? `${limits} --rdzv-id ${id}` : limits;
    const self: Member = { id: randomUUID(), host: hostname(), workers, flags };
    const where = `the store at ${addressOf(this.#meeting)}`;

    if (nodeRank === 0) await this.#store.set(`${PREFIX}flags`, flags);
    const published = this.#store.get(`${PREFIX}flags`, { signal });
    const expected = String(
      await announceIfSlow(published, () => `the launcher of node 0 to come to ${where}`),
    );
    if (expected !== flags) {
      const node = nodeRank === undefined ? 'this node' : `node ${nodeRank}`;
      throw new DistMismatchError(`${node} was started with ${flags}, but node 0 with ${expected}.`);
    }
    this.#nodeRank = nodeRank ?? (await this.#drawNumber(self, signal));
    if (this.#nodeRank >= nodes)
      throw new DistMismatchError(`the job in ${where} has its ${nodes} nodes already.`);
    await this.#claim(self, signal);
    this.#claimed = true;

    await announceIfSlow(this.#awaitMembers(signal), async () => {
      const missing = await this.#without('member');
      return `${missing.length === 1 ? 'node' : 'nodes'} ${missing.join(', ')} of ${nodes} to come to ${where}`;
    });
    this.#members = (await this.#store.multiGet(this.#keys('member'))).map((json) => JSON.parse(`${json}`));
    // This launcher may have been stopped for so long that another took its place.
    this.#claimed = this.#members[this.#nodeRank].id === self.id;
    if (!this.#claimed) throw this.#takenBy(this.#members[this.#nodeRank]);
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
    await this.#store.set(`${PREFIX}${this.#attempt}/done/${this.#nodeRank}`, '1');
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
      // Node 0 is the last to say so, once no worker is left to write what it removes.
      if (gone && (this.#nodeRank !== 0 || (await this.#removeRecordsAfter(stopped)))) {
        await this.#store.set(`${PREFIX}${stopped}/${this.#nodeRank}`, '1');
      }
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
    if (this.#claimed) await this.#writeOnce('abort', `node ${this.#nodeRank} ended the job: ${reason}`);
  }

  /** On node 0, which takes the store with it, waits a while for the others to learn the outcome. */
  async leave(): Promise<void> {
    if (!this.#claimed) return;
    await this.#store.set(`${PREFIX}left/${this.#nodeRank}`, '1');
    if (this.#nodeRank !== 0) return;
    const absent = new Set([...this.#lost, ...(await this.#without('member'))]);
    const present = this.#keys('left').filter((_, node) => !absent.has(node));
    await this.#store.wait(present, { timeout: LEAVE_MS });
  }

  /** Says whether the other nodes have all set their key of this name. */
  async #removeRecordsAfter(name: string): Promise<boolean> {
    const others = this.#keys(name).slice(1);
    if (others.length > 0 && !(await this.#store.check(others))) return false;
    const records = (await this.#store.listKeys()).filter((key) => key.startsWith(TORCH_PREFIX));
    await Promise.all(records.map((key) => this.#store.deleteKey(key)));
    return true;
  }

  /** The number of a launcher that has died while it waited, or else the next. */
  async #drawNumber(self: Member, signal: AbortSignal): Promise<number> {
    const drawn = this.#nodes.slice(1, 1 + (await this.#store.add(`${PREFIX}numbered`, 0)));
    const dead = await Promise.all(
      drawn.map(async (node) => {
        const holder = await this.#read<Member>(`member/${node}`);
        return holder && (await this.#isVacant(node, signal)) ? [{ node, holder }] : [];
      }),
    );
    for (const { node, holder } of dead.flat()) {
      if ((await this.#writeOnce(`member/${node}`, self, JSON.stringify(holder))).id === self.id) return node;
    }
    return this.#store.add(`${PREFIX}numbered`, 1);
  }

  /** Takes this node's rank, also from a launcher that has died while it waited for the others. */
  async #claim(self: Member, signal: AbortSignal): Promise<void> {
    const name = `member/${this.#nodeRank}`;
    await this.#beat();
    let holder = await this.#writeOnce(name, self);
    if (
      holder.id !== self.id &&
      holder.workers === self.workers &&
      (await this.#isVacant(this.#nodeRank, signal))
    ) {
      holder = await this.#writeOnce(name, self, JSON.stringify(holder));
    }
    if (holder.id !== self.id) throw this.#takenBy(holder);
  }

  async #isVacant(node: number, signal: AbortSignal): Promise<boolean> {
    if (await this.#store.check(this.#keys('member'))) return false;
    const beats = () => this.#store.add(`${PREFIX}beat/${node}`, 0);
    const before = await beats();
    for (let waited = 0; waited < VACANT_MS; waited += POLL_MS) {
      await pause(signal);
      if ((await beats()) !== before) return false;
    }
    return true;
  }

  #takenBy({ host }: Member): DistError {
    return new DistMismatchError(
      `a launcher on ${host} already has --node-rank ${this.#nodeRank}. Give each node its own.`,
    );
  }

  async #awaitMembers(signal: AbortSignal): Promise<void> {
    const { timeout } = this.#meeting;
    const deadline = performance.now() + timeout;
    while (!(await this.#store.check(this.#keys('member')))) {
      await this.#throwIfAborted();
      if (performance.now() > deadline) {
        const missing = await this.#without('member');
        throw new DistTimeoutError(
          `no launcher with --node-rank ${missing.join(', ')} joined within ${timeout / 1000} s.`,
        );
      }
      await this.#beat();
      await pause(signal);
    }
  }

  async #tend(): Promise<void> {
    if (this.#nodes.length === 1) return;
    await this.#throwIfAborted();
    await this.#beat();
    if (this.#nodeRank === 0) await this.#findLostNodes();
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
    return this.#store.add(`${PREFIX}beat/${this.#nodeRank}`, 1);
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

  async #writeOnce<T>(name: string, value: T, replacing = ''): Promise<T> {
    return JSON.parse(`${await this.#store.compareSet(PREFIX + name, replacing, JSON.stringify(value))}`);
  }
}
