import { DistError, DistNetworkError } from '@allranks/core';
import { TCPStore } from '@allranks/store';
import { type Run, type Terms, takenBy } from './enrolment.js';
import { type Death, judge } from './fate.js';
import type { JobEvent, JobState, Member } from './job-state.js';
import { isRanged, isStoreFailure, type JobStore, type Meeting } from './job-store.js';
import { pause } from './pulses.js';
import { announce, announceIfSlow } from './terminal.js';

/** Where ranks on gloo publish their addresses. Torch would take those of the attempt before for the new ones. */
const TORCH_PREFIX = 'default_pg/';
const LEAVE_MS = 5000;
/** How long a job that has its least nodes waits for more. Those that come later join it as it runs. */
const LAST_CALL_MS = 1000;

/** This launcher among those of its job, which agree through the store on ranks, failures and restarts. */
export class Cluster {
  readonly state: JobState;
  /** Whether it goes on without the store, and so knows only its own node. */
  #detached = false;
  /** How many nodes it then knew to be left. */
  #lastCount: number | undefined;
  /** Since when a running job has had too few nodes. */
  #shortSince: number | undefined;

  constructor(
    private readonly jobStore: JobStore,
    private readonly meeting: Meeting,
    private readonly terms: Terms,
    readonly run: Run,
    readonly self: Member,
  ) {
    this.state = run.state;
    run.onEvent = (event) => this.#announce(event);
  }

  /** Whether workers may come late. */
  get isElastic(): boolean {
    return isRanged(this.meeting) || this.terms.maxReplacements > 0;
  }

  get hasLostFounder(): boolean {
    return isRanged(this.meeting) && this.state.attempt!.founders.some((node) => !this.state.has(node));
  }

  get mayRestart(): boolean {
    return !this.#detached && !this.state.isOver;
  }

  /** Waits until this node's workers are to start. */
  async begin(signal: AbortSignal): Promise<void> {
    const { state, meeting } = this;
    await announceIfSlow(this.#awaitAttempt(signal), () => {
      if (isRanged(meeting))
        return `${meeting.leastNodes} nodes to come to ${this.jobStore.where}, where ${state.nodes.size} are`;
      const missing = this.#missing();
      return `${missing.length === 1 ? 'node' : 'nodes'} ${missing.join(', ')} of ${meeting.nodes} to come to ${this.jobStore.where}`;
    });
  }

  /** Counts a failed worker. Gives what to say of the sequel unless that is the attempt's end, and a replacement's number. */
  async reportFailure(death: Death): Promise<{ sequel?: string; newcomer?: number }> {
    const { state, terms } = this;
    let report = {};
    await this.#report(() => {
      const { fate, failure } = judge(death, state, terms, this.#detached);
      const newcomer = state.newcomers + 1;
      const count = `replacement ${state.replacements + 1} of ${terms.maxReplacements}`;
      report = {
        replaced: { newcomer, sequel: `Newcomer ${newcomer} takes its place: ${count}.` },
        tolerated: { sequel: 'The others go on.' },
        unneeded: { sequel: 'It had not been admitted to the group.' },
        fatal: {},
      }[fate];
      // Events stay in the store, and only the first failure of each fate can be reported.
      const kept = state.attempt!.firsts[fate] ? { ...failure, lastLines: [] } : failure;
      return { type: 'fail', node: this.self.number, isWaiting: death.isWaiting, failure: kept, fate };
    });
    return report;
  }

  async reportSuccess(isWaiting: boolean): Promise<void> {
    const event = { type: 'succeed', node: this.self.number, isWaiting } as const;
    // Only an elastic job counts its workers.
    if (this.isElastic || !this.state.attempt!.succeeded) await this.#report(() => event);
  }

  async reportJoin(isNewcomer: boolean): Promise<void> {
    if (isNewcomer) await this.#report(() => ({ type: 'admit', node: this.self.number }));
    else if (!this.state.attempt!.formed) await this.#report(() => ({ type: 'form' }));
  }

  reportFalseStart(reason: string): Promise<void> {
    return this.#report(() => (this.state.attempt!.hasEnded ? undefined : { type: 'false start', reason }));
  }

  /** Says that all of this node's workers have ended, and that their failures have been reported. */
  reportDone(): Promise<void> {
    return this.#report(() => ({ type: 'done', node: this.self.number }));
  }

  /**
   * Waits until the attempt is over on every node, or has ended early on one.
   * `localChange` lets news from this node cut the wait between two looks at the store short.
   */
  async awaitOutcome(localChange: () => Promise<void>, signal: AbortSignal): Promise<void> {
    const { state } = this;
    for (;;) {
      const changed = localChange();
      await this.#orAlone(() => this.run.ledger.read());
      if (state.abort === undefined && state.has(this.self) && (state.attempt!.hasEnded || state.isDone))
        return;
      await this.#orAlone(() => this.#tend());
      this.#checkEnoughNodes();
      await pause(signal, changed);
    }
  }

  /** Waits until this node's workers, and then those of every node, are gone, and the next attempt has begun. */
  async restart(workersGone: Promise<unknown>, signal: AbortSignal): Promise<void> {
    let gone = false;
    const change = workersGone.then(() => {
      gone = true;
    });
    while (!gone) {
      await this.run.ledger.read();
      await this.#tend();
      await pause(signal, change);
    }
    await this.run.ledger.write(() => this.#own({ type: 'stopped', node: this.self.number }));
    await this.begin(signal);
  }

  /** Ends the job on the other nodes too. */
  async abort(reason: string): Promise<void> {
    const event = { type: 'abort', reason: `node ${this.self.number} ended the job: ${reason}` } as const;
    // A launcher that has lost its place must not take the job with it.
    await this.run.ledger.write(() => (this.state.has(this.self) ? event : undefined));
  }

  /** On node 0, which takes the store with it, waits a while for the others to learn how the job has ended. */
  async leave(): Promise<void> {
    const { state, run, self } = this;
    run.onEvent = undefined;
    await run.ledger.write(() =>
      state.has(self) ? { type: 'go', node: self.number, how: 'left' } : undefined,
    );
    if (this.jobStore.host !== 'this node' || !state.isOver) return;
    const signal = AbortSignal.timeout(LEAVE_MS);
    while (state.nodes.size > 0) await pause(signal).then(() => run.ledger.read());
  }

  #report(decide: () => JobEvent | undefined): Promise<void> {
    return this.#orAlone(async () => void (await this.run.ledger.write(() => this.#own(decide()))));
  }

  /** Passes an event of this node's through, unless that has lost its place. */
  #own<Event extends JobEvent | undefined>(event: Event): Event {
    const { state, self } = this;
    if (state.has(self)) return event;
    const holder = state.nodes.get(self.number);
    if (holder && !state.attempt) throw takenBy(holder);
    throw new DistNetworkError('the other nodes have gone on without this one, which gave no sign of life.', {
      code: 'ERR_DIST_EXPELLED',
    });
  }

  /** Workers need no store to go on. So where nodes may go, a launcher that has lost the store sees its own through. */
  async #orAlone(step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      if (!isRanged(this.meeting) || !isStoreFailure(error)) throw error;
      if (!this.#detached) await this.#detach(error);
      await step();
    }
  }

  async #detach(cause: Error): Promise<void> {
    const { run, state } = this;
    this.#detached = true;
    this.#lastCount = state.nodes.size - (this.jobStore.host === 'node 0' && state.nodes.has(0) ? 1 : 0);
    run.ledger.detach();
    run.onEvent = undefined;
    for (const { number } of state.members) {
      if (number !== this.self.number) state.apply({ type: 'go', node: number, how: 'lost' });
    }
    await announce(
      `lost ${this.jobStore.keeper}. The workers go on, but none can be replaced or restarted, and no node can join. ${cause.message}`,
    );
  }

  #missing(): number[] {
    return [...Array(this.meeting.nodes).keys()].filter((number) => !this.state.nodes.has(number));
  }

  async #awaitAttempt(signal: AbortSignal): Promise<void> {
    const { state, meeting, run } = this;
    const isIdle = () => state.has(this.self) && state.nodes.get(this.self.number)!.phase === 'idle';
    const mayStart = () =>
      state.nodes.size >= meeting.leastNodes && state.members.every(({ phase }) => phase === 'idle');
    const since = performance.now();
    for (let enoughSince = since; ; await pause(signal)) {
      await run.ledger.read();
      if (!mayStart()) enoughSince = performance.now();
      const isDue = state.nodes.size === meeting.nodes || performance.now() - enoughSince > LAST_CALL_MS;
      // After a failure it is one node's task, since no worker may run while the records are removed.
      if (isIdle() && mayStart() && isDue && (!state.attempt || state.members[0].id === this.self.id)) {
        if (state.attempt) await this.#removeTorchRecords();
        const last = () => state.restarts + (state.attempt?.failure ? 1 : 0) === this.terms.maxRestarts;
        await run.ledger.write(() =>
          isIdle() && mayStart() && !state.isOver ? { type: 'start', last: last() } : undefined,
        );
      }
      await this.#tend();
      if (!isIdle()) return;
      if (state.nodes.size < meeting.leastNodes) this.#checkPatience(since);
    }
  }

  #checkPatience(since: number): void {
    const { state, meeting } = this;
    const missing = this.#missing();
    if (state.attempt && !isRanged(meeting)) throw this.#lossOf(state.attempt.founders[missing[0]]);
    if (performance.now() - since <= meeting.timeout) return;
    const seconds = meeting.timeout / 1000;
    throw new Error(
      isRanged(meeting)
        ? `the job has had fewer than ${meeting.leastNodes} nodes for ${seconds} s.`
        : `no launcher with --node-rank ${missing.join(', ')} joined within ${seconds} s.`,
    );
  }

  #checkEnoughNodes(): void {
    const { state, meeting } = this;
    const count = this.#lastCount ?? state.nodes.size;
    if (!isRanged(meeting) || count >= meeting.leastNodes) this.#shortSince = undefined;
    else if (this.#shortSince !== undefined) this.#checkPatience(this.#shortSince);
    else {
      this.#shortSince = performance.now();
      void announce(
        `the job has ${count} of at least ${meeting.leastNodes} nodes. It ends unless more join within ${meeting.timeout / 1000} s.`,
      );
    }
  }

  async #removeTorchRecords(): Promise<void> {
    const { store } = this.jobStore;
    if (!(store instanceof TCPStore)) return;
    const records = (await store.listKeys()).filter((key) => key.startsWith(TORCH_PREFIX));
    await Promise.all(records.map((key) => store.deleteKey(key)));
  }

  async #tend(): Promise<void> {
    const { state, run, self } = this;
    if (state.abort !== undefined) throw new DistError(state.abort, { code: 'ERR_DIST_ABORTED' });
    this.#own(undefined);
    if (this.#detached || (this.meeting.nodes === 1 && this.jobStore.host !== 'nobody')) return;
    await run.pulses.beat(self.id);
    if (!state.attempt) return;
    // The first node watches the others, and they watch it unless its loss is that of the store.
    const [first, ...others] = state.members;
    const watched = first.id === self.id ? others : this.jobStore.host === 'nobody' ? [first] : [];
    for (const node of await run.pulses.silent(watched, this.terms.heartbeatTimeout)) {
      await run.ledger.write(() => (state.has(node) ? this.#own(this.#lose(node.number)) : undefined));
    }
  }

  /** Throws if the job cannot go on without the node. */
  #lose(number: number): JobEvent {
    const { state } = this;
    const node = state.nodes.get(number)!;
    if (isRanged(this.meeting)) return { type: 'go', node: number, how: 'lost' };
    const { failures, hasEnded } = state.attempt!;
    if (!hasEnded && failures + node.unfailed <= this.terms.maxFailures && state.unfailed > node.unfailed) {
      return { type: 'go', node: number, how: 'lost', failures: node.unfailed };
    }
    throw this.#lossOf(node);
  }

  #lossOf({ number, host }: Member): DistError {
    const seconds = this.terms.heartbeatTimeout / 1000;
    return new DistNetworkError(
      `the launcher of node ${number} (${host}) gave no sign of life for ${seconds} s.`,
    );
  }

  #announce(event: JobEvent): void {
    const { state } = this;
    if (!state.attempt || state.isOver) return;
    if (event.type === 'join')
      void announce(`node ${event.member.number} (${event.member.host}) has joined.`);
    if (event.type !== 'go' || event.node === this.self.number) return;
    const what = event.how === 'left' ? 'has left' : 'gives no sign of life';
    void announce(
      `the launcher of node ${event.node} (${state.nodes.get(event.node)!.host}) ${what}. The others go on.`,
    );
  }
}
