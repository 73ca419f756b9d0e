const LONGEST_DELAY = 2 ** 31 - 1;

/** `setTimeout` for any delay, `Infinity` included. Gives the function that stops it. */
export function startTimer(delay: number, expire: () => void): () => void {
  if (delay === Infinity) return () => {};
  let timer: NodeJS.Timeout;
  const arm = (left: number) => {
    timer = setTimeout(
      left > LONGEST_DELAY ? () => arm(left - LONGEST_DELAY) : expire,
      Math.min(Math.max(left, 0), LONGEST_DELAY),
    );
  };
  arm(delay);
  return () => clearTimeout(timer);
}
