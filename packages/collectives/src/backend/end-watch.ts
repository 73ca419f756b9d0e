import { setMaxListeners } from 'node:events';
import { type BackendGroup, DistError, type Failure } from '@allranks/core';
import { subjectOf } from '../call/wording.js';
import { errorOf, type Issuer, type Label } from '../work/operation.js';
import { every, soon } from '../work/triggers.js';

/** An idle group has no operation that would report a failure, so its backend is asked. */
const LOOK_MS = 50;

interface Watched extends Issuer {
  readonly backend: BackendGroup;
  readonly open: boolean;
}

/** Makes a group's `signal`. It costs nothing until somebody asks for that. */
export class EndWatch {
  #controller: AbortController | undefined;
  #stopLooking: (() => void) | undefined;
  /** Why it has ended, once it has. */
  #end: Failure | 'closed' | undefined;
  /** For a backend that cannot be asked. */
  #noted: Failure | undefined;

  constructor(private readonly group: Watched) {}

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      setMaxListeners(0, this.#controller.signal);
      this.#stopLooking = every(LOOK_MS, () => this.look(), this.group.supervisor);
    }
    this.look();
    return this.#controller.signal;
  }

  /** The signal fires before any handler of the failed operation runs. */
  note({ name }: Label, failure: Failure): void {
    // A message can fail alone.
    if (!/^(send|recv)/.test(name)) this.#noted ??= failure;
    if (this.#stopLooking) soon(() => this.look());
  }

  noteAbort(detail: string): void {
    const rank = this.group.ranks[this.group.rank];
    this.#noted ??= { kind: 'aborted', reporter: rank, ranks: [{ rank }], detail };
    if (this.#stopLooking) this.look();
  }

  /** Call it also before the backend's group is closed, which forgets its failure. */
  look(): void {
    const { backend, open } = this.group;
    this.#end ??= (backend.failure ? backend.failure() : this.#noted) ?? (open ? undefined : 'closed');
    if (!this.#end || !this.#stopLooking) return;
    this.#stopLooking();
    this.#stopLooking = undefined;
    this.#controller!.abort(this.#reasonFor(this.#end));
  }

  #reasonFor(end: Failure | 'closed'): DistError {
    const { group } = this;
    if (end !== 'closed') return errorOf(group, 'all work', end);
    const message = `${subjectOf(group, 'all work')} has ended: the group was closed on this rank.`;
    return new DistError(message, { code: 'ERR_DIST_CLOSED' });
  }
}
