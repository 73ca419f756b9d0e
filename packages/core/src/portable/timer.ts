import { type Place, Queue } from './queue.js';

const LONGEST_DELAY = 2 ** 31 - 1;
/** How long a lazy timer goes without a real one, at most. */
const ARMING_DELAY = 20;

/**
 * `setTimeout` for any delay, `Infinity` included. Gives the function that stops it. It does not keep the
 * process alive. Input is read before `expire` is called: after a blocked event loop, what was waited for may
 * be in it.
 */
export function startTimer(delay: number, expire: () => void): () => void {
  if (delay === Infinity) return () => {};
  let timer: NodeJS.Timeout;
  let last: NodeJS.Immediate | undefined;
  const arm = (left: number) => {
    const next = () => {
      if (left > LONGEST_DELAY) arm(left - LONGEST_DELAY);
      else last = setImmediate(expire);
    };
    timer = setTimeout(next, Math.min(Math.max(left, 0), LONGEST_DELAY)).unref();
  };
  arm(delay);
  return () => {
    clearTimeout(timer);
    clearImmediate(last);
  };
}

const unarmed = new Queue<LazyTimer>();
/** What will call `armAll`. If it is no longer `setTimeout`, it was a test's fake, and never will. */
let arming: unknown;

function armAll(): void {
  arming = undefined;
  for (let timer = unarmed.shift(); timer; timer = unarmed.shift()) timer.arm();
}

/** Like {@link startTimer}, and far cheaper if it is stopped soon, as those of most operations are. */
export class LazyTimer {
  readonly #deadline: number;
  readonly #place: Place | undefined;
  #stop: (() => void) | undefined;

  constructor(
    delay: number,
    private readonly expire: () => void,
  ) {
    this.#deadline = performance.now() + delay;
    if (delay <= ARMING_DELAY) this.arm();
    else {
      this.#place = unarmed.add(this);
      if (arming !== setTimeout) setTimeout(armAll, ARMING_DELAY).unref();
      arming = setTimeout;
    }
  }

  /** In milliseconds. */
  get left(): number {
    return this.#deadline - performance.now();
  }

  arm(): void {
    this.#stop = startTimer(Math.ceil(this.left), this.expire);
  }

  stop(): void {
    this.#place?.leave();
    this.#stop?.();
  }
}

/** How one rank of {@link connectInMemory} waits. Other portable executors use the system's timers. */
export interface Clock {
  /** Calls back in a later turn of the event loop. */
  defer(callback: () => void): void;
  /**
   * Calls back after some milliseconds, which may be `Infinity`. It need not keep the process alive.
   *
   * @param isDeadline - Whether an operation fails then. The other timers only make the rank ask its peers.
   */
  start(
    delay: number,
    expire: () => void,
    isDeadline: boolean,
  ): {
    /** The milliseconds until it expires. */
    readonly left: number;
    /** Keeps it from expiring. */
    stop(): void;
  };
}

export type Timer = ReturnType<Clock['start']>;

export const SYSTEM_CLOCK: Clock = {
  defer: (callback) => void setImmediate(callback),
  start: (delay, expire) => new LazyTimer(delay, expire),
};

/** A timer for giving others time to answer. A stall of this process takes at most a fifth of the delay. */
export function startWakefulTimer(delay: number, expire: () => void): () => void {
  const slices = 5;
  let stop: () => void;
  const arm = (left: number) => {
    stop = startTimer(delay / slices, left > 1 ? () => arm(left - 1) : expire);
  };
  arm(slices);
  return () => stop();
}

/** The first immediate may come before the event loop's next look at its input. The second cannot. */
export function afterInput(then: () => void): void {
  setImmediate(() => setImmediate(then));
}

/** The anchor lasts, so it must not come from a test's fake timers. */
const realSetInterval = setInterval;
let anchor: NodeJS.Timeout | undefined;
let holders = 0;

/** Keeps the process alive, and gives the function that ends that. It must be called once. */
export function keepAlive(): () => void {
  anchor ??= realSetInterval(() => {}, LONGEST_DELAY);
  if (holders++ === 0) anchor.ref();
  return letExit;
}

function letExit(): void {
  if (--holders === 0) anchor!.unref();
}
