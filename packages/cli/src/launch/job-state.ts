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
  /** Where it has come to a running attempt: the number of its first worker among the newcomers. */
  firstNewcomer?: number;
}

/** What becomes of a job when a worker has failed. A newcomer that the group did not admit was `unneeded`. */
export type Fate = 'replaced' | 'tolerated' | 'unneeded' | 'fatal';

export type JobEvent =
  | { readonly type: 'join'; readonly member: Member }
  | { readonly type: 'start'; readonly last: boolean }
  | { readonly type: 'fail'; readonly node: number; readonly failure: WorkerFailure; readonly fate: Fate }
  | { readonly type: 'succeed' }
  | { readonly type: 'done' | 'stopped'; readonly node: number }
  /** `failures` of its workers count against `--max-failures`. */
  | { readonly type: 'go'; readonly node: number; readonly how: 'lost' | 'left'; readonly failures?: number }
  | { readonly type: 'abort'; readonly reason: string };

/** What one start of all workers has come to. */
class Attempt {
  /** How many workers count against `--max-failures`. */
  failures = 0;
  /** Whether a worker has exited with 0, so that the job is coming to its end. */
  succeeded = false;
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
}

/** What the launchers of a job know of it. It follows from the events alone. */
export class JobState {
  /** By number. */
  readonly nodes = new Map<number, Node>();
  attempt: Attempt | undefined;
  abort: string | undefined;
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

  /** Whether all workers of the attempt have ended by themselves. */
  get isDone(): boolean {
    return this.attempt !== undefined && this.members.every(({ phase }) => phase === 'done');
  }

  /** Whether no worker will be started again. */
  get isOver(): boolean {
    const { attempt } = this;
    if (this.abort !== undefined) return true;
    return attempt?.failure ? attempt.last || this.nodes.size === 0 : this.isDone;
  }

  has({ number, id }: Member): boolean {
    return this.nodes.get(number)?.id === id;
  }

  apply(event: JobEvent): void {
    const { attempt, nodes } = this;
    const node = 'node' in event ? nodes.get(event.node) : undefined;
    switch (event.type) {
      case 'join': {
        const joined: Node = { ...event.member, phase: 'idle', unfailed: event.member.workers };
        nodes.set(joined.number, joined);
        if (!attempt || attempt.failure) break;
        joined.phase = 'running';
        joined.firstNewcomer = this.newcomers + 1;
        this.newcomers += joined.workers;
        break;
      }
      case 'start':
        for (const { number, id, host, workers, flags } of nodes.values())
          nodes.set(number, { number, id, host, workers, flags, phase: 'running', unfailed: workers });
        this.attempt = new Attempt(attempt ? attempt.number + 1 : 0, this.members, event.last);
        break;
      case 'fail':
        this.#fail(attempt!, node!, event.failure, event.fate);
        break;
      case 'succeed':
        attempt!.succeeded = true;
        break;
      case 'done':
      case 'stopped':
        node!.phase = event.type === 'done' ? 'done' : 'idle';
        break;
      case 'go':
        nodes.delete(event.node);
        if (attempt) attempt.failures += event.failures ?? 0;
        break;
      case 'abort':
        this.abort ??= event.reason;
    }
    if (attempt && attempt === this.attempt && this.isDone && !attempt.succeeded) {
      const { tolerated, replaced, unneeded } = attempt.firsts;
      attempt.failure ??= tolerated ?? replaced ?? unneeded;
    }
  }

  #fail(attempt: Attempt, node: Node, failure: WorkerFailure, fate: Fate): void {
    attempt.firsts[fate] ??= failure;
    if (fate === 'replaced') {
      this.replacements++;
      this.newcomers++;
    } else node.unfailed--;
    if (fate === 'tolerated') attempt.failures++;
    if (fate === 'fatal') attempt.failure ??= attempt.firsts.tolerated ?? failure;
  }
}
