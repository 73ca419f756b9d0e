import type { Receipt } from '../../messenger.js';
import type { WaitOptions } from '../../transport.js';
import { checkWaitOptions } from '../arguments.js';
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

/** Gives the function that undoes it. */
function abortWith(withdrawal: AbortController, signal?: AbortSignal): () => void {
  const abort = () => withdrawal.abort(signal?.reason);
  if (signal?.aborted) abort();
  else signal?.addEventListener('abort', abort);
  return () => signal?.removeEventListener('abort', abort);
}

/** The transfers of one buffer in one direction that nobody has waited for yet, oldest first. */
export class TransferQueue {
  readonly #transfers = new Set<Transfer>();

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
    const [transfer] = this.#transfers;
    if (!transfer) throw new RangeError(`${method} has nothing to wait for: start a transfer first`);
    this.#transfers.delete(transfer);

    const { timeout = this.state.timeout, signal } = options;
    const { what, peers, withdrawal } = transfer;
    const expire = () => withdrawal.abort(this.state.error(what, 'timeout', `after ${timeout} ms`, peers));
    const stopTimer = startTimer(timeout, expire);
    const unlink = abortWith(withdrawal, signal);
    try {
      // A transfer that ends before its withdrawal takes effect has succeeded: its message is not lost.
      return ((await transfer.outcome) as Receipt | undefined)?.source ?? peers[0];
    } catch (error) {
      throw withdrawal.signal.aborted ? withdrawal.signal.reason : error;
    } finally {
      stopTimer();
      unlink();
    }
  }
}
