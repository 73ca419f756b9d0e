import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers';

/*
 * An operation can finish before it is awaited, and a loop of those would never leave the microtask queue.
 * So once they have held the thread for a slice of time, the next result waits for the event loop.
 */
const SLICE_MS = 3;
/** Reading the clock costs as much as a tenth of a small operation, so fast ones share a reading. */
const FAST_MS = 0.1;
const CALLS_PER_READING = 16;

let unread = 0;
let lastReading = 0;
let sliceEnd = 0;
let turn: Promise<void> | undefined;
/** Whether a result waits for that turn. */
let awaited = false;

function startSlice(resolve: () => void): void {
  setImmediate(() => {
    turn = undefined;
    awaited = false;
    resolve();
  });
}

/** Gives a promise of the event loop's next turn if one is overdue. */
export function overdueTurn(): Promise<void> | undefined {
  if (--unread > 0) return undefined;
  const now = performance.now();
  if (turn === undefined) {
    sliceEnd = now + SLICE_MS;
    turn = new Promise(startSlice);
  }
  const overdue = now >= sliceEnd;
  unread = !overdue && now - lastReading < FAST_MS ? CALLS_PER_READING : 0;
  lastReading = now;
  awaited = overdue;
  return overdue ? turn : undefined;
}

/** Calls back at once, unless earlier results wait for the event loop: handlers run in the order of settling. */
export function inOrder(deliver: () => void): void {
  if (awaited) turn!.then(deliver);
  else deliver();
}
