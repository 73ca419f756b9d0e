import type { Receipt } from '../../messenger.js';
import type { WaitOptions } from '../../transport.js';
import { checkWaitOptions } from '../arguments.js';
import { Queue } from '../queue.js';
import { startTimer } from '../timer.js';
import type { ContextState } from './context-state.js';

/** Starts a transfer that the signal withdraws. */
export type Start = (signal: AbortSignal) => Promise<unknown>;

interface Transfer {
  readonly what: string;
  readonly peers: readonly number[];
  readonly withdrawal: AbortController;
  readonly outcome: Promise<unknown>;
}

/** A signal takes as many steps to add a listener as it has, so all withdrawals that follow it share one. */
const followers = new WeakMap<AbortSignal, Set<AbortController>>();

function abortFollowers(this: AbortSignal): void {
  for (const withdrawal of followers.get(this) ?? []) withdrawal.abort(this.reason);
}

/** Gives the function that undoes it. */
function abortWith(withdrawal: AbortController, signal?: AbortSignal): () => void {
  if (signal?.aborted) withdrawal.abort(signal.reason);
  if (!signal || signal.aborted) return () => {};
  const withdrawals = followers.get(signal) ?? new Set();
  followers.set(signal, withdrawals.add(withdrawal));
  if (withdrawals.size === 1) signal.addEventListener('abort', abortFollowers);
  return () => {
    withdrawals.delete(withdrawal);
    if (withdrawals.size === 0) signal.removeEventListener('abort', abortFollowers);
  };
}

/** The transfers of one buffer in one direction that nobody has waited for yet, oldest first. */
export class TransferQueue {
  readonly #transfers = new Queue<Transfer>();

  constructor(private readonly state: ContextState) {}

  /** @param release - Withdraws the transfer, whether or not it is waited for. */
  start(what: string, peers: readonly number[], start: Start, release?: AbortSignal): void {
    const withdrawal = new AbortController();
    const unlink = abortWith(withdrawal, release);
    const outcome = (async () => start(withdrawal.signal))();
    // A failure belongs to the wait, which may come late or never.
    outcome.then(unlink, unlink);
    this.#transfers.add({ what, peers, withdrawal, outcome });
  }

  /** Gives the peer's rank. */
  async wait(method: string, options: WaitOptions = {}): Promise<number> {
    checkWaitOptions(options);
    const transfer = this.#transfers.shift();
    if (!transfer) throw new RangeError(`${method} has nothing to wait for: start a transfer first`);

    const { timeout = this.state.timeout, signal } = options;
    const { what, peers, withdrawal } = transfer;
    const expire = () => withdrawal.abort(this.state.error(what, 'timeout', `after ${timeout} ms`, peers));
    const stopTimer = startTimer(timeout, expire);
    const unlink = abortWith(withdrawal, signal);
    try {
      // A transfer that ends before its withdrawal takes effect has succeeded: its message is not lost.
      return ((await transfer.outcome) as Receipt | undefined)?.source ?? peers[0];
    } catch (error) {
      // A withdrawal that could not keep its message must not pass for one that did.
      const lost = Object(error).code === 'ERR_DIST_RESOURCES';
      throw withdrawal.signal.aborted && !lost ? withdrawal.signal.reason : error;
    } finally {
      stopTimer();
      unlink();
    }
  }
}
