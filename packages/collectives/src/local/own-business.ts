import { unlessExited } from './wakeful-clock.js';

/** What Node's hooks give: a timer, a handle such as a socket's, or a request. */
export interface Resource {
  readonly _destroyed?: boolean;
  readonly fd?: number;
  readonly ondone?: unknown;
  /** What a zlib stream is working on. */
  readonly buffer?: unknown;
  hasRef?(): boolean;
  unref?(): void;
}

/** Bun has no hooks on promises, so there the ranks may always be at work. */
export const HAS_HOOKS = !process.versions.bun;

/** They call nobody back, or only through a promise or a request of its own. */
const PASSIVE = /^(FILEHANDLE|DIRHANDLE|DNSCHANNEL|HTTPINCOMINGMESSAGE|ELDHISTOGRAM|KEYOBJECT)$/;
/** How a stack begins inside the making of a promise that any code may settle. */
const BY_HAND = /\bnew Promise\b|\.(withResolvers|waitAsync)\b/;
const MAKING_FRAMES = 3;
const LEAST_SWEEP = 1024;
/** How long the timers of ranks that were ended may keep the process alive. */
const LAST_TIMERS_MS = 1000;

const isTimer = (type: string) => type === 'Timeout' || type === 'Immediate';
const isHandle = (resource: Resource) => typeof resource.hasRef === 'function';
const ignore = () => {};

function mayCallBack(type: string, resource: Resource): boolean {
  if (isTimer(type)) return !resource._destroyed;
  if (type === 'ZLIB') return Boolean(resource.buffer);
  if (isHandle(resource)) return resource.hasRef!() && resource.fd !== 1 && resource.fd !== 2;
  // The calls of node:crypto make a request even where they are synchronous.
  return !/^(?!HTTP).*REQUEST$/.test(type) || resource.ondone !== undefined;
}

/**
 * What the ranks' own code has started in one run, apart from the calls of their groups. While any of it could
 * still wake a rank, they are not deadlocked.
 */
export class OwnBusiness {
  /** Grows whenever a rank does something. */
  deeds = 0;
  readonly #resources = new Map<number, { type: string; resource: Resource }>();
  readonly #madeHere = new WeakSet<Promise<unknown>>();
  readonly #own = new WeakSet<Promise<unknown>>();
  readonly #pending = new Set<Promise<unknown>>();
  /** The pending promises that follow no other, each with where it was made. */
  readonly #origins = new Map<Promise<unknown>, { stack?: unknown }>();
  /** The pending promises that follow one from outside the run. */
  readonly #dependent = new Set<Promise<unknown>>();
  #sweepAt = LEAST_SWEEP;

  /** Whether a timer, a request or a handle may call back. */
  get isAtWork(): boolean {
    if (!HAS_HOOKS) return true;
    this.#sweep();
    return [...this.#resources.values()].some(({ type, resource }) => mayCallBack(type, resource));
  }

  get mayWakeRank(): boolean {
    if (this.isAtWork || this.#dependent.size > 0) return true;
    // The others are of async functions and of `Promise.all` and its kin, which only wait for further promises.
    for (const { stack } of this.#origins.values()) if (BY_HAND.test(String(stack))) return true;
    return false;
  }

  noteResource(id: number, type: string, resource: Resource): void {
    if (PASSIVE.test(type)) return;
    if (this.#resources.set(id, { type, resource }).size >= this.#sweepAt) this.#sweep();
  }

  /** A request calls back once. */
  noteCallback(id: number): void {
    const known = this.#resources.get(id);
    if (known && known.type !== 'ZLIB' && !isHandle(known.resource)) this.#resources.delete(id);
  }

  noteLibraryPromise(promise: Promise<unknown>): void {
    this.#madeHere.add(promise);
  }

  /** @param hook - The function that V8 has called, where the stack of the promise's maker begins. */
  notePromise(promise: Promise<unknown>, parent: Promise<unknown> | undefined, hook: CallableFunction): void {
    this.deeds++;
    this.#madeHere.add(promise);
    this.#own.add(promise);
    this.#pending.add(promise);
    if (parent) {
      if (!this.#madeHere.has(parent)) this.#dependent.add(promise);
      return;
    }
    const origin = {};
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', MAKING_FRAMES);
    Error.captureStackTrace(origin, hook);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    this.#origins.set(promise, origin);
  }

  /** V8 reports a promise as settled also when it is resolved with another. This follows then, as it is pending still. */
  noteJob(promise: Promise<unknown>): void {
    if (this.#own.has(promise)) this.#pending.add(promise);
  }

  noteSettled(promise: Promise<unknown>): void {
    if (!this.#pending.delete(promise)) return;
    this.deeds++;
    this.#origins.delete(promise);
    this.#dependent.delete(promise);
  }

  /** For ranks that are being ended: nothing that they wait for is an unhandled rejection, or holds the process for long. */
  abandon(): void {
    for (const promise of [...this.#pending]) Promise.prototype.then.call(promise, undefined, ignore);
    const timers = [...this.#resources.values()].filter(({ type }) => type === 'Timeout');
    if (timers.length === 0) return;
    unlessExited(LAST_TIMERS_MS, () => {
      for (const { resource } of timers) resource.unref!();
    });
  }

  #sweep(): void {
    for (const [id, { resource }] of this.#resources) if (resource._destroyed) this.#resources.delete(id);
    this.#sweepAt = Math.max(LEAST_SWEEP, 2 * this.#resources.size);
  }
}
