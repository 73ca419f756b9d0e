import type { Clock } from '@allranks/core';

const LONGEST_TIMER = 2 ** 31 - 1;

// One listener for each signal, however many operations share it: Node warns of a leak at the eleventh.
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function watchersOf(signal: AbortSignal): Set<() => void> {
  let set = watchers.get(signal);
  if (!set) {
    const made = new Set<() => void>();
    signal.addEventListener('abort', () => made.forEach((callback) => void callback()), { once: true });
    watchers.set(signal, made);
    set = made;
  }
  return set;
}

const RESOLVED = Promise.resolve();

/** Calls back in a microtask. A test's fake timers may have replaced `queueMicrotask`. */
export const soon = (callback: () => void): void => void RESOLVED.then(callback);

/** Calls back when a signal aborts, at once if it has. Gives the function that stops watching. */
export function whenAborted(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (signal?.aborted) callback();
  const set = signal && !signal.aborted ? watchersOf(signal).add(callback) : undefined;
  return () => void set?.delete(callback);
}

/** Calls back after any time, `Infinity` included. Gives the function that stops the timer. */
export function whenElapsed(milliseconds: number, callback: () => void, clock?: Clock): () => void {
  if (clock) {
    const deadline = clock.start(milliseconds, callback, true);
    return () => deadline.stop();
  }
  let stop: (() => void) | undefined;
  const longer = () => {
    stop = whenElapsed(milliseconds - LONGEST_TIMER, callback);
  };
  const timer = setTimeout(
    milliseconds > LONGEST_TIMER ? longer : callback,
    Math.min(milliseconds, LONGEST_TIMER),
  );
  return () => (stop ? stop() : clearTimeout(timer));
}

/** Calls back at intervals, without keeping the process alive. Gives the function that ends that. */
export function every(milliseconds: number, callback: () => void, clock?: Clock): () => void {
  if (!clock) {
    const interval = setInterval(callback, milliseconds).unref();
    return () => clearInterval(interval);
  }
  const again = () => {
    timer = clock.start(milliseconds, again, false);
    callback();
  };
  let timer = clock.start(milliseconds, again, false);
  return () => timer.stop();
}
