// How a launcher finds its job in the store, and gets a node's number in it.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { DistError, DistMismatchError, type Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import { type JobEvent, JobState, type Member } from './job-state.js';
import { isRanged, type JobStore, type Meeting } from './job-store.js';
import { Ledger } from './ledger.js';
import { Pulses } from './pulses.js';
import { announceIfSlow } from './terminal.js';

// The number is the version of the keys and values under it.
const PREFIX = 'allranks/launch/2';
/** Where launchers of version 1 look for node 0's flags, and quote what they find. */
const VERSION_KEY = 'allranks/launch/1/flags';
const VERSION = "version 2 of the launchers' protocol";
/** How long a launcher has to be silent, until a new one may take its place. */
const VACANT_MS = 5000;

/** What a launcher brings to a job. All but `workers` must be the same on every node. */
export interface Terms {
  /** The user's name for the job. */
  readonly id?: string;
  readonly workers: number;
  readonly maxRestarts: number;
  readonly maxFailures: number;
  readonly maxReplacements: number;
  /** Milliseconds after which a launcher that gives no sign of life counts as lost. */
  readonly heartbeatTimeout: number;
}

/** One job's keys in a store that may have held others. */
export class Run {
  readonly state = new JobState();
  readonly ledger: Ledger<JobEvent>;
  readonly pulses: Pulses;
  /** Is called before an event takes effect. */
  onEvent: ((event: JobEvent) => void) | undefined;

  constructor(
    readonly id: string,
    launchers: Store,
  ) {
    const store = new PrefixStore(id, launchers);
    this.pulses = new Pulses(store);
    this.ledger = new Ledger(store, (event) => {
      this.onEvent?.(event);
      this.state.apply(event);
    });
  }
}

/** A launcher's place in a job. */
export interface Place {
  readonly run: Run;
  readonly self: Member;
}

function flagsOf(meeting: Meeting, { id, maxRestarts, maxFailures, maxReplacements }: Terms): string {
  const nodes = isRanged(meeting) ? `${meeting.leastNodes}:${meeting.nodes}` : meeting.nodes;
  const limits = `--nnodes ${nodes} --max-restarts ${maxRestarts} --max-failures ${maxFailures}`;
  return (
    limits + (maxReplacements > 0 ? ` --replace ${maxReplacements}` : '') + (id ? ` --rdzv-id ${id}` : '')
  );
}

export const takenBy = ({ host, number }: Member): DistError =>
  new DistMismatchError(`a launcher on ${host} already has --node-rank ${number}. Give each node its own.`);

export class Enrolment {
  readonly #launchers: Store;
  readonly #id = randomUUID();

  constructor(
    private readonly jobStore: JobStore,
    private readonly meeting: Meeting,
    private readonly terms: Terms,
    private readonly signal: AbortSignal,
  ) {
    this.#launchers = new PrefixStore(PREFIX, jobStore.store);
  }

  /** Gives nothing if the job has succeeded, or is about to, without this node. */
  async enrol(): Promise<Place | undefined> {
    const { store, host } = this.jobStore;
    if (host === 'node 0') await this.#checkVersion();
    for (let ended = ''; ; ) {
      const run = new Run(
        String(await this.#launchers.compareSet('run', ended, randomUUID())),
        this.#launchers,
      );
      await run.ledger.read();
      if (host === 'nobody') await this.#endIfDeserted(run);
      const self = await this.#claim(run);
      if (self) {
        if (host === 'this node') await store.set(VERSION_KEY, VERSION);
        return { run, self };
      }
      const { state } = run;
      const succeeded = state.attempt?.succeeded && !state.attempt.hasEnded && state.abort === undefined;
      // A name is that of one job, so a pod that comes back after its end does not run it again.
      const isSameJob = !state.isOver || (host === 'nobody' && this.terms.id !== undefined);
      if (succeeded && isRanged(this.meeting) && isSameJob) return undefined;
      if (host !== 'nobody') {
        throw new DistError(state.abort ?? `the job in ${this.jobStore.where} has ended.`, {
          code: 'ERR_DIST_ABORTED',
        });
      }
      ended = run.id;
    }
  }

  async #checkVersion(): Promise<void> {
    const { store, where } = this.jobStore;
    const published = store.get(VERSION_KEY, { signal: this.signal });
    if (
      String(await announceIfSlow(published, () => `the launcher of node 0 to come to ${where}`)) === VERSION
    )
      return;
    throw new DistMismatchError(
      `this launcher speaks ${VERSION}, and that of node 0 another. Install one release on all nodes.`,
    );
  }

  /** Launchers that were all killed have left their job in the store as if it ran. */
  async #endIfDeserted({ state, pulses, ledger }: Run): Promise<void> {
    const { members } = state;
    if (!state.attempt || state.isOver) return;
    const silent = await pulses.watch(members, this.terms.heartbeatTimeout, this.signal, members.length - 1);
    const reason = 'another launcher has found no sign of life on any node, and has started the job anew.';
    if (silent.length === members.length) await ledger.write(() => ({ type: 'abort', reason }));
  }

  /** Gives nothing if the job takes no more nodes because it is ending. */
  async #claim(run: Run): Promise<Member | undefined> {
    const { state, ledger, pulses } = run;
    const { meeting } = this;
    const isEnding = () => state.isOver || (isRanged(meeting) && state.isWindingUp);
    if (isEnding()) return undefined;
    const silence = Math.min(VACANT_MS, this.terms.heartbeatTimeout);
    for (const member of await pulses.watch(this.#rivals(state), silence, this.signal)) {
      const mayGo = () => state.has(member) && (!state.attempt || isRanged(meeting));
      await ledger.write(() => (mayGo() ? { type: 'go', node: member.number, how: 'lost' } : undefined));
    }
    await pulses.beat(this.#id);
    const joined = await ledger.write(() =>
      isEnding() ? undefined : { type: 'join', member: this.#seat(state) },
    );
    return joined?.member;
  }

  /** The launchers whose place this one may take if they have died. The store shows that its host lives. */
  #rivals(state: JobState): Member[] {
    const { nodeRank, nodes } = this.meeting;
    const { host } = this.jobStore;
    if (state.attempt && !isRanged(this.meeting)) return [];
    const others = state.members.filter(({ number }) => number !== 0 || host === 'nobody');
    // An earlier job that never began may have left any.
    if (!state.attempt && host === 'nobody') return others;
    if (nodeRank !== undefined) return others.filter(({ number }) => number === nodeRank);
    return !state.attempt || state.nodes.size === nodes ? others : [];
  }

  /** Throws if this launcher does not fit. */
  #seat(state: JobState): Member {
    const { meeting, terms } = this;
    const flags = flagsOf(meeting, terms);
    const [first] = state.members;
    if (first && first.flags !== flags) {
      const node = meeting.nodeRank === undefined ? 'this node' : `node ${meeting.nodeRank}`;
      throw new DistMismatchError(
        `${node} was started with ${flags}, but node ${first.number} with ${first.flags}.`,
      );
    }
    // A job of a fixed size has no place for a node once it has begun, even if it has lost one.
    const seated = state.attempt && !isRanged(meeting) ? state.attempt.founders : state.members;
    let number = meeting.nodeRank ?? 0;
    const holder = () => seated.find((member) => member.number === number);
    if (meeting.nodeRank !== undefined && holder()) throw takenBy(holder()!);
    while (holder()) number++;
    if (number >= meeting.nodes) {
      throw new DistMismatchError(
        `the job in ${this.jobStore.where} has its ${meeting.nodes} nodes already.`,
      );
    }
    return { id: this.#id, number, host: hostname(), workers: terms.workers, flags };
  }
}
