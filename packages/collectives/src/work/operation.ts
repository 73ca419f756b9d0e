import type { BackendGroup, Failure, Observer, Ticket } from '@allranks/core';
import { DistError, DistTimeoutError, failureToError } from '@allranks/core';
import { checkDuration } from '../call/arguments.js';
import type { Staging } from '../call/staging.js';
import { closedError, type Named, subjectOf, unsupportedError } from '../call/wording.js';
import { inOrder, overdueTurn } from './pacing.js';
import type { Supervisor } from './supervisor.js';
import type { Tally } from './tally.js';
import { whenAborted, whenElapsed } from './triggers.js';
import type { Work } from './work.js';

/** What an operation is, in a form that costs nothing until an error must be worded. */
export interface Label {
  readonly name: string;
  /** Such as `allReduce(float32[4], op sum)`, where the name is not all. A plan may serve shorter calls too. */
  describe?(shortfall: number): string;
  /** Changes what a failure says. */
  reword?(failure: Failure): Failure;
}

/** What an operation needs of its group. */
export interface Issuer extends Named {
  readonly backend: Pick<BackendGroup, 'name' | 'drive' | 'block' | 'explain'>;
  readonly tally: Tally;
  readonly supervisor?: Supervisor;
  /** Is told when the backend has failed an operation. It may run inside the backend, and must not call it. */
  noteFailure?(label: Label, failure: Failure): void;
}

/** Words a failure of a group's backend. */
export function errorOf(group: Issuer, what: string, failure: Failure): DistError {
  const detail = group.backend.explain?.(failure) ?? failure.detail;
  return failureToError({ ...failure, detail }, subjectOf(group, what));
}

export function checkCanBlock(where: string, { backend, supervisor }: Issuer): void {
  if (backend.block) return;
  const lack = supervisor
    ? 'has all ranks in one thread, so a rank that blocks would stop those that it waits for. Use await in runLocal'
    : 'runs on the event loop. Use await, or a native transport';
  throw unsupportedError(where, backend, lack);
}

/**
 * The pending operations whose next step this thread must start. A peer may be waiting for any of them, so a
 * thread that blocks serves them all.
 */
export const steppers = new Set<Operation>();
const BLOCKING_SLICE_MS = 1;

export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** The operations of this thread whose outcome nobody has asked for yet. */
let unheeded = 0;

const PENDING = 0;
const SUCCEEDED = 1;
const FAILED = 2;

/** What only some operations need, kept apart so that the usual one stays small. */
class Extras<T> {
  promise: Promise<T> | undefined;
  /** Called when the operation settles. They may run inside the backend, and must not call it. */
  readonly listeners = new Set<() => void>();
  /** How many callers will see a failure. */
  handlers = 0;
  /** Set once this signal has cancelled the operation. */
  cancelledBy: AbortSignal | undefined;
  staging: Staging | undefined;
}

const RESOLVED = Promise.resolve();
const ignore = () => {};
const deliverTo =
  <T, R>(handler: (value: T) => R, value: T) =>
  () =>
    handler(value);

/** The {@link Work} that users get, and the backend's observer: one object for each operation. */
export class Operation<T = unknown> implements Work<T>, Observer {
  declare readonly group: Issuer;
  declare readonly label: Label;
  declare ticket: Ticket;
  declare private readonly shortfall: number;
  /** The result, which is known from the start where it is the output array; after a failure, the error. */
  declare protected outcome: unknown;
  /** Keeps the arrays that are not the result from being collected. */
  declare private held: unknown;
  declare private state: number;
  declare private heeded: boolean;
  declare private extras: Extras<T> | undefined;

  // The fields are assigned here, not declared with values, because V8 inlines only this form.
  constructor(group: Issuer, label: Label, result: T | undefined, held: unknown, shortfall = 0) {
    this.group = group;
    this.label = label;
    this.ticket = 0;
    this.shortfall = shortfall;
    this.outcome = result;
    this.held = held;
    this.state = PENDING;
    this.extras = undefined;
    this.heeded = false;
    unheeded++;
    group.tally.started++;
  }

  get [Symbol.toStringTag](): string {
    return 'Work';
  }

  [INSPECT](): string {
    return `Work { ${this.subject()}, ${['pending', 'succeeded', 'failed'][this.state]} }`;
  }

  get pending(): boolean {
    return this.state === PENDING;
  }

  /** Whether it has succeeded, and there is no other operation that somebody may yet wait for together with it. */
  get succeededAlone(): boolean {
    return this.state === SUCCEEDED && unheeded === 1;
  }

  /** Why it failed. Unlike with `exception`, looking does not count as handling it. */
  get error(): unknown {
    return this.state === FAILED ? this.outcome : undefined;
  }

  // biome-ignore lint/suspicious/noThenProperty: a Work is awaited
  then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.heed();
    if (this.state === PENDING) this.drive();
    if (this.state === SUCCEEDED && this.extras?.promise === undefined) {
      const turn = overdueTurn();
      // Not a promise of the result: resolving one with an array searches that for a `then`, which is slow.
      if (turn === undefined && typeof onFulfilled === 'function') {
        return RESOLVED.then(deliverTo(onFulfilled, this.outcome as T));
      }
      if (turn !== undefined) this.more().promise = turn.then(this.result.bind(this));
    }
    const isSupervised = this.state === PENDING && this.group.supervisor !== undefined;
    return (isSupervised ? this.supervisedPromise() : this.promise()).then(onFulfilled, onRejected);
  }

  catch<B = never>(onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<T> {
    return this.then().finally(onFinally);
  }

  isCompleted(): boolean {
    // A caller that asks in a loop gives the backend no other chance to deliver.
    if (this.state === PENDING) this.blockFor(0);
    return this.state !== PENDING;
  }

  isSuccess(): boolean {
    return this.isCompleted() && this.state === SUCCEEDED;
  }

  exception(): unknown {
    if (!this.isCompleted() || this.state !== FAILED) return undefined;
    this.extras?.promise?.catch(ignore);
    return this.outcome;
  }

  result(): T {
    this.heed();
    if (this.isSuccess()) return this.outcome as T;
    if (this.state === FAILED) throw this.exception();
    throw new DistError(`${this.subject()} has no result yet. Await it first.`, { code: 'ERR_DIST_PENDING' });
  }

  sourceRank(): number {
    if (this.label.name.startsWith('recv')) return (this.result() as { source: number }).source;
    throw new TypeError(`sourceRank: only a receive has one, and this is ${this.describe()}`);
  }

  wait(timeout = Infinity): Promise<T> {
    checkDuration('wait', 'timeout', timeout);
    this.heed();
    if (this.state === PENDING) this.drive();
    if (this.state !== PENDING || timeout === Infinity) return this.then();
    const extras = this.more();
    extras.handlers++;
    return new Promise((resolve, reject) => {
      const stopListening = this.listen(() => {
        stopTimer();
        inOrder(() => (this.state === SUCCEEDED ? resolve : reject)(this.outcome as T));
      });
      const expire = () => {
        if (this.isCompleted()) return;
        stopListening();
        extras.handlers--;
        reject(this.waitExpired(timeout));
      };
      const stopTimer = whenElapsed(timeout, expire, this.group.supervisor);
    });
  }

  waitSync(timeout = Infinity): T {
    checkDuration('waitSync', 'timeout', timeout);
    checkCanBlock('waitSync', this.group);
    return this.finishSync(timeout);
  }

  /** {@link waitSync} without its checks. */
  finishSync(timeout = Infinity): T {
    this.heed();
    if (this.state === SUCCEEDED) return this.outcome as T;
    if (this.state === PENDING) this.blockFor(timeout);
    if (this.state === PENDING) throw this.waitExpired(timeout);
    return this.result();
  }

  settle(failure: Failure | undefined, _source: number, _byteLength: number): void {
    if (failure === undefined) this.end(SUCCEEDED, this.outcome);
    else this.settleBadly(failure);
  }

  succeed(value: T): void {
    this.end(SUCCEEDED, value);
  }

  fail(error: unknown): void {
    const signal = this.extras?.cancelledBy;
    this.end(FAILED, signal ? signal.reason : error);
  }

  /** Fails an operation that its caller will never get, and gives back the error to throw. */
  abandon(error: unknown): unknown {
    this.claim();
    if (this.state === PENDING) this.fail(error);
    return error;
  }

  /** Says that the library itself will look at the outcome. */
  claim(): this {
    this.heed();
    this.more().handlers++;
    this.extras!.promise?.catch(ignore);
    return this;
  }

  stage(staging: Staging): void {
    this.more().staging = staging;
  }

  /** Calls `cancel` if the signal aborts first, and then fails with the signal's reason. */
  watch(signal: AbortSignal, cancel: (reason: string) => void): void {
    if (this.state !== PENDING) return;
    const stop = whenAborted(signal, () => {
      this.more().cancelledBy = signal;
      const { reason } = signal;
      cancel(reason instanceof Error ? reason.message : typeof reason === 'string' ? reason : 'by a signal');
    });
    if (this.state !== PENDING) return;
    this.listen(stop);
    if (this.group.supervisor) this.listen(this.group.supervisor.expectSignal());
  }

  /** See {@link Extras.listeners}. Gives the function that takes the listener off again. */
  listen(listener: () => void): () => void {
    const { listeners } = this.more();
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  /** Says that somebody waits now. */
  drive(): void {
    this.group.backend.drive?.(this.ticket);
  }

  /** Blocks for at most `timeout`, and possibly less. */
  block(timeout: number): void {
    this.group.backend.block?.(this.ticket, timeout);
  }

  describe(): string {
    return this.label.describe?.(this.shortfall) ?? this.label.name;
  }

  private settleBadly(failure: Failure): void {
    this.group.noteFailure?.(this.label, failure);
    this.fail(errorOf(this.group, this.describe(), this.label.reword?.(failure) ?? failure));
  }

  private heed(): void {
    if (!this.heeded) unheeded--;
    this.heeded = true;
  }

  private blockFor(timeout: number): void {
    const deadline = timeout === Infinity ? Infinity : performance.now() + timeout;
    let left = timeout;
    do {
      this.block(steppers.size === 0 ? left : Math.min(left, BLOCKING_SLICE_MS));
      if (steppers.size > 0) for (const stepper of steppers) stepper.block(0);
      if (deadline !== Infinity) left = deadline - performance.now();
    } while (this.state === PENDING && left > 0);
  }

  private end(state: number, outcome: unknown): void {
    if (this.state !== PENDING) return;
    const extras = this.extras;
    const lost = extras?.staging?.finish(state === SUCCEEDED);
    this.state = lost ? FAILED : state;
    this.outcome = lost ?? outcome;
    this.held = undefined;
    this.group.tally.countSettled();
    if (extras !== undefined) {
      extras.staging = undefined;
      for (const listener of extras.listeners) listener();
      extras.listeners.clear();
    }
    // A rejected promise with no handler is what makes Node report the failure.
    if (this.state === FAILED && !extras?.handlers && !this.group.supervisor?.excuses(this.label.name))
      this.promise();
  }

  private more(): Extras<T> {
    this.extras ??= new Extras();
    return this.extras;
  }

  private promise(): Promise<T> {
    const extras = this.more();
    extras.promise ??= new Promise<T>((resolve, reject) => {
      const deliver = () => inOrder(() => (this.state === SUCCEEDED ? resolve : reject)(this.outcome as T));
      if (this.state === PENDING) extras.listeners.add(deliver);
      else deliver();
    });
    return extras.promise;
  }

  /** A promise for each handler, so that the supervisor can follow each to the code that waits. */
  private supervisedPromise(): Promise<T> {
    this.more().handlers++;
    return this.group.supervisor!.promise<T>(
      this.group,
      () => this.describe(),
      (resolve, reject) => {
        this.listen(() => inOrder(() => (this.state === SUCCEEDED ? resolve : reject)(this.outcome as T)));
      },
    );
  }

  private subject(): string {
    return subjectOf(this.group, this.describe());
  }

  private waitExpired(timeout: number): DistTimeoutError {
    const message = `${this.subject()} is still pending after a wait of ${timeout} ms. It goes on.`;
    return new DistTimeoutError(message, { code: 'ERR_DIST_WAIT_TIMEOUT' });
  }
}

/** An operation that has failed because its group is closed. */
export function refused<T>(group: Issuer, label: Label, shortfall = 0): Operation<T> {
  const operation = new Operation<T>(group, label, undefined, undefined, shortfall);
  operation.fail(closedError(group, operation.describe()));
  return operation;
}
