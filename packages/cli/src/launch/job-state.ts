import type { WorkerFailure } from './worker-failure.js';

/** A launcher, as it introduces itself. */
export interface Member {
  readonly id: string;
  readonly number: number;
  readonly host: string;
  readonly workers: number;
  /** Those that must be the same on every node. */
  readonly flags: string;
}

export interface Node extends Member {
  /** `done` once its workers have ended by themselves, and `idle` before an attempt and once they have been stopped. */
  phase: 'idle' | 'running' | 'done';
  /** How many of its workers have not failed. */
  unfailed: number;
  /** In an elastic job: how many have not ended, and how many of those are newcomers that have not been admitted. */
  running: number;
  waiting: number;
  /** Where it has come to a running attempt: the number of its first worker among the newcomers. */
  firstNewcomer?: number;
}

/** What becomes of a job when a worker has failed. A newcomer that the group did not admit was `unneeded`. */
export type Fate = 'replaced' | 'tolerated' | 'unneeded' | 'fatal';

interface WorkerEnd {
  readonly node: number;
  readonly isWaiting: boolean;
}

export type JobEvent =
  | { readonly type: 'join'; readonly member: Member }
  | { readonly type: 'start'; readonly last: boolean }
  | { readonly type: 'form' }
  | { readonly type: 'admit'; readonly node: number }
  | ({ readonly type: 'fail'; readonly failure: WorkerFailure; readonly fate: Fate } & WorkerEnd)
  | ({ readonly type: 'succeed' } & WorkerEnd)
  | { readonly type: 'false start'; readonly reason: string }
  | { readonly type: 'done' | 'stopped'; readonly node: number }
  /** `failures` of its workers count against `--max-failures`. */
  | { readonly type: 'go'; readonly node: number; readonly how: 'lost' | 'left'; readonly failures?: number }
  | { readonly type: 'abort'; readonly reason: string };

function nodeOf({ id, number, host, workers, flags }: Member, phase: Node['phase']): Node {
  return { id, number, host, workers, flags, phase, unfailed: workers, running: workers, waiting: 0 };
}

/** What one start of all workers has come to. */
class Attempt {
  /** How many workers count against `--max-failures`. */
  failures = 0;
  /** Whether a worker has exited with 0, and no node has left its work unfinished since. */
  succeeded = false;
  /** Whether a worker is known to have joined a group. */
  formed = false;
  /** Why it begins again before that, which costs no restart. */
  falseStart: string | undefined;
  /** What has ended it. */
  failure: WorkerFailure | undefined;
  /** The first failure of each fate. */
  readonly firsts: Partial<Record<Fate, WorkerFailure>> = {};

  constructor(
    readonly number: number,
    /** The nodes with which it began, in the order of their ranks. */
    readonly founders: readonly Member[],
    /** Whether no restart is left. */
    readonly last: boolean,
  ) {}

  /** Whether all workers are to be stopped. */
  get hasEnded(): boolean {
    return this.failure !== undefined || this.falseStart !== undefined;
  }
}

/** What the launchers of a job know of it. It follows from the events alone. */
export class JobState {
  /** By number. */
  readonly nodes = new Map<number, Node>();
  attempt: Attempt | undefined;
  abort: string | undefined;
  restarts = 0;
  replacements = 0;
  /** How many late workers have been started. */
  newcomers = 0;

  /** By ascending number. */
  get members(): Node[] {
    return [...this.nodes.values()].sort((a, b) => a.number - b.number);
  }

  get unfailed(): number {
    return this.members.reduce((sum, { unfailed }) => sum + unfailed, 0);
  }

  /** In an elastic job, how many workers run and are not known to be waiting outside the group. */
  get working(): number {
    return this.members.reduce((sum, node) => sum + this.#workingOn(node), 0);
  }

  /** Whether the work has succeeded, and only newcomers are left that nobody will admit. */
  get isWindingUp(): boolean {
    return this.attempt?.succeeded === true && !this.attempt.hasEnded && this.working === 0;
  }

  /** Whether all workers of the attempt have ended by themselves. */
  get isDone(): boolean {
    return this.attempt !== undefined && this.members.every(({ phase }) => phase === 'done');
  }

  /** Whether no worker will be started again. */
  get isOver(): boolean {
    const { attempt } = this;
    if (this.abort !== undefined) return true;
    if (!attempt?.hasEnded) return this.isDone;
    return (attempt.last && !attempt.falseStart) || this.nodes.size === 0;
  }

  has({ number, id }: Member): boolean {
    return this.nodes.get(number)?.id === id;
  }

  apply(event: JobEvent): void {
    if (event.type === 'abort') {
      if (!this.isOver) this.abort = event.reason;
    } else if (event.type === 'join') this.#join(event.member);
    else if (event.type === 'start') this.#start(event.last);
    else if (event.type === 'go') this.#go(this.nodes.get(event.node)!, event.failures);
    else this.#applyTo(this.attempt!, event);
    const { attempt } = this;
    if (!attempt || !this.isDone || attempt.succeeded || attempt.hasEnded) return;
    const { tolerated, replaced, unneeded } = attempt.firsts;
    attempt.failure = tolerated ?? replaced ?? unneeded;
    if (!attempt.failure)
      this.abort ??= 'the job is not known to have finished: its last workers were on nodes that have gone.';
  }

  #workingOn({ running, waiting }: Node): number {
    return running - (this.attempt?.formed ? waiting : 0);
  }

  #join(member: Member): void {
    const node = nodeOf(member, 'idle');
    this.nodes.set(member.number, node);
    if (!this.attempt || this.attempt.hasEnded) return;
    node.phase = 'running';
    node.waiting = member.workers;
    node.firstNewcomer = this.newcomers + 1;
    this.newcomers += member.workers;
  }

  #start(last: boolean): void {
    const before = this.attempt;
    if (before && !before.falseStart) this.restarts++;
    for (const node of this.members) this.nodes.set(node.number, nodeOf(node, 'running'));
    this.attempt = new Attempt(before ? before.number + 1 : 0, this.members, last);
  }

  #go(node: Node, failures: number | undefined): void {
    const { attempt } = this;
    this.nodes.delete(node.number);
    if (!attempt) return;
    if (failures !== undefined) attempt.failures += failures;
    // A worker that has exited with 0 before may only have left the job.
    else if (this.#workingOn(node) > 0) attempt.succeeded = false;
  }

  #applyTo(attempt: Attempt, event: JobEvent): void {
    if (event.type === 'form' || event.type === 'admit') attempt.formed = true;
    if (event.type === 'false start') attempt.falseStart = event.reason;
    if (!('node' in event)) return;
    const node = this.nodes.get(event.node)!;
    if ('isWaiting' in event) {
      node.running--;
      if (event.isWaiting) node.waiting--;
    }
    if (event.type === 'admit') node.waiting--;
    if (event.type === 'succeed') attempt.succeeded = true;
    if (event.type === 'fail') this.#fail(attempt, node, event.failure, event.fate);
    if (event.type === 'stopped') node.phase = 'idle';
    if (event.type === 'done') Object.assign(node, { phase: 'done', running: 0, waiting: 0 });
  }

  #fail(attempt: Attempt, node: Node, failure: WorkerFailure, fate: Fate): void {
    attempt.firsts[fate] ??= failure;
    if (fate === 'replaced') {
      this.replacements++;
      this.newcomers++;
      node.running++;
      node.waiting++;
    } else node.unfailed--;
    if (fate === 'tolerated') attempt.failures++;
    if (fate === 'fatal' && !attempt.hasEnded) attempt.failure = attempt.firsts.tolerated ?? failure;
  }
}
