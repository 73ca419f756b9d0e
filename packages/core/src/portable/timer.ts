const LONGEST_DELAY = 2 ** 31 - 1;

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

/** Keeps the process alive, and gives the function that ends that. */
export function keepAlive(): () => void {
  const timer = setInterval(() => {}, LONGEST_DELAY);
  return () => clearInterval(timer);
}
