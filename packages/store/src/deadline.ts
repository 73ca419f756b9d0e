const LONGEST_TIMER = 2 ** 31 - 1;

/** The reason with which {@link within} aborts its task when time is up. Callers turn it into an error. */
export const EXPIRED = Symbol('expired');

// One listener for each signal, however many calls wait on it: Node warns of a leak at the eleventh.
const subscribers = new WeakMap<AbortSignal, Set<() => void>>();

/** Calls back when the signal aborts, at once if it has. Gives a function that unsubscribes. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  if (signal.aborted) {
    callback();
    return () => {};
  }
  const known = subscribers.get(signal);
  const callbacks = known ?? new Set();
  if (!known) {
    subscribers.set(signal, callbacks);
    signal.addEventListener('abort', () => {
      for (const each of callbacks) each();
    });
  }
  callbacks.add(callback);
  return () => void callbacks.delete(callback);
}

/** Calls back after any time up to Infinity, and keeps the process alive till then. Gives a function that cancels. */
export function after(milliseconds: number, callback: () => void): () => void {
  let timer: NodeJS.Timeout;
  const arm = (left: number) => {
    timer =
      left > LONGEST_TIMER
        ? setTimeout(arm, LONGEST_TIMER, left - LONGEST_TIMER)
        : setTimeout(callback, left);
  };
  arm(milliseconds);
  return () => clearTimeout(timer);
}

/**
 * Runs a task, starting at once, until it settles, time is up (which rejects with {@link EXPIRED}) or one of
 * the signals aborts. The task's own signal aborts in the last two cases. This timer is what keeps the process
 * alive during a call, so sockets and threads need never be referenced.
 */
export async function within<T>(
  timeout: number,
  signals: readonly (AbortSignal | undefined)[],
  task: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  for (const signal of signals) signal?.throwIfAborted();
  const controller = new AbortController();
  const undo: (() => void)[] = [];
  try {
    return await new Promise<T>((resolve, reject) => {
      const stop = (reason: unknown) => {
        reject(reason);
        controller.abort(reason);
      };
      // After a blocked event loop timers run before I/O. An answer that has already arrived goes first.
      const expire = () => {
        const immediate = setImmediate(stop, EXPIRED);
        undo.push(() => clearImmediate(immediate));
      };
      undo.push(after(timeout, expire));
      for (const signal of signals) if (signal) undo.push(onAbort(signal, () => stop(signal.reason)));
      task(controller.signal).then(resolve, reject);
    });
  } finally {
    for (const each of undo) each();
  }
}

/** Sleeps, and rejects if the signal aborts. Calling the function that it leaves in `alarms` ends it early. */
export function pause(milliseconds: number, signal: AbortSignal, alarms?: Set<() => void>): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const wake = () => {
      clearTimeout(timer);
      unsubscribe();
      alarms?.delete(wake);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    const unsubscribe = onAbort(signal, wake);
    alarms?.add(wake);
  });
}

/** Asks until the answer is yes, at intervals that double up to `longest` milliseconds. */
export async function poll(
  ready: () => Promise<boolean>,
  longest: number,
  signal: AbortSignal,
  alarms?: Set<() => void>,
): Promise<void> {
  for (let interval = 1; ; interval = Math.min(2 * interval, longest)) {
    // An alarm that comes with the answer on its way must not be left to the timer, which a test may have faked.
    let isStale = false;
    const note = () => {
      isStale = true;
    };
    alarms?.add(note);
    try {
      if (await ready()) return;
    } finally {
      alarms?.delete(note);
    }
    if (!isStale) await pause(interval, signal, alarms);
    signal.throwIfAborted();
  }
}
