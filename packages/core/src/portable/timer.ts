const LONGEST_DELAY = 2 ** 31 - 1;

/** `setTimeout` for any delay, `Infinity` included. Gives the function that stops it. */
export function startTimer(delay: number, expire: () => void, referenced = true): () => void {
  if (delay === Infinity) return () => {};
  let timer: NodeJS.Timeout;
  const arm = (left: number) => {
    timer = setTimeout(
      left > LONGEST_DELAY ? () => arm(left - LONGEST_DELAY) : expire,
      Math.min(Math.max(left, 0), LONGEST_DELAY),
    );
    if (!referenced) timer.unref();
  };
  arm(delay);
  return () => clearTimeout(timer);
}

/** A timer for giving others time to answer. A stall of this process takes at most a fifth of the delay. */
export function startWakefulTimer(delay: number, expire: () => void, start = startTimer): () => void {
  const slices = 5;
  let stop: () => void;
  const arm = (left: number) => {
    stop = start(delay / slices, left > 1 ? () => arm(left - 1) : expire);
  };
  arm(slices);
  return () => stop();
}

/** Keeps the process alive while anything holds it. */
class KeepAlive {
  #holds = 0;
  #timer: NodeJS.Timeout | undefined;

  hold(): void {
    if (this.#holds++ > 0) return;
    this.#timer ??= setInterval(() => {}, LONGEST_DELAY);
    this.#timer.ref();
  }

  release(): void {
    if (--this.#holds === 0) this.#timer?.unref();
  }
}

/** One for the process, so that a closed context leaves no timer behind. */
export const keepAlive = new KeepAlive();
