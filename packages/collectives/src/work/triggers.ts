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

/** Calls back when a signal aborts, at once if it has. Gives the function that stops watching. */
export function whenAborted(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (signal?.aborted) callback();
  const set = signal && !signal.aborted ? watchersOf(signal).add(callback) : undefined;
  return () => void set?.delete(callback);
}

/** Calls back after any time, `Infinity` included. Gives the function that stops the timer. */
export function whenElapsed(milliseconds: number, callback: () => void): () => void {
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
