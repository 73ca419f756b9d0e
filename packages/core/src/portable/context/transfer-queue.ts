import { failureToError } from '../../failure-error.js';
import type { WaitOptions } from '../../transport.js';
import { checkWaitOptions } from '../arguments.js';
import { startTimer } from '../timer.js';
import type { ContextState } from './context-state.js';

interface Transfer {
  readonly what: string;
  readonly peers: readonly number[];
  readonly withdrawal: AbortController;
  readonly outcome: Promise<number>;
}

/** The transfers of one buffer in one direction that nobody has waited for yet, oldest first. */
export class TransferQueue {
  readonly #state: ContextState;
  readonly #transfers = new Set<Transfer>();

  constructor(state: ContextState) {
    this.#state = state;
  }

  /** @param run - Resolves to the peer's rank. */
  start(what: string, peers: readonly number[], run: (signal: AbortSignal) => Promise<number>): void {
    const withdrawal = new AbortController();
    const outcome = run(withdrawal.signal);
    // A failure belongs to the wait, which may come late or never.
    outcome.catch(() => {});
    this.#transfers.add({ what, peers, withdrawal, outcome });
  }

  async wait(method: string, options: WaitOptions = {}): Promise<number> {
    checkWaitOptions(options);
    const [transfer] = this.#transfers;
    if (!transfer) throw new RangeError(`${method} has nothing to wait for: start a transfer first`);
    this.#transfers.delete(transfer);

    const { rank } = this.#state;
    const { timeout = this.#state.timeout, signal } = options;
    const { what, peers, withdrawal } = transfer;
    const stopTimer = startTimer(timeout, () => {
      const ranks = peers.map((peer) => ({ rank: peer }));
      const detail = `after ${timeout} ms`;
      withdrawal.abort(
        failureToError({ kind: 'timeout', reporter: rank, ranks, detail }, `Rank ${rank}: ${what}`),
      );
    });
    const abort = () => withdrawal.abort(signal?.reason);
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort);
    try {
      // A transfer that ends before its withdrawal takes effect has succeeded: its message is not lost.
      return await transfer.outcome;
    } catch (error) {
      throw withdrawal.signal.aborted ? withdrawal.signal.reason : error;
    } finally {
      stopTimer();
      signal?.removeEventListener('abort', abort);
    }
  }
}
