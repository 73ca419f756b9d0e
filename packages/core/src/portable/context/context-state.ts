import type { FailureKind } from '../../failure.js';
import { failureToError } from '../../failure-error.js';
import type { Messenger, Window } from '../../messenger.js';
import { checkInteger } from '../arguments.js';

/** What the pairs and buffers of one context share. */
export class ContextState {
  /** The peers whose address the messenger was given. */
  readonly addressed = new Set<number>();
  closing: Promise<void> | undefined;
  readonly #windows = new Set<Window>();

  constructor(
    readonly rank: number,
    readonly size: number,
    readonly messenger: Messenger,
    readonly timeout: number,
  ) {}

  checkOpen(what: string): void {
    if (this.closing) throw this.error(what, 'closed', 'its context is closed');
  }

  error(what: string, kind: FailureKind, detail: string, peers: readonly number[] = []): Error {
    const ranks = peers.map((rank) => ({ rank }));
    return failureToError({ kind, reporter: this.rank, ranks, detail }, `Rank ${this.rank}: ${what}`);
  }

  checkPeer(name: string, peer: number): void {
    checkInteger(name, peer, 0, this.size - 1);
    if (peer !== this.rank && !this.addressed.has(peer)) {
      throw new RangeError(
        `Rank ${this.rank} is not connected to rank ${peer}: call connectFullMesh, or connect their pair`,
      );
    }
  }

  expose(data: Uint8Array): Window {
    const window = this.messenger.expose(data);
    this.#windows.add(window);
    return { key: window.key, release: () => this.#windows.delete(window) && window.release() };
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      for (const window of this.#windows) window.release();
      this.#windows.clear();
      await this.messenger.close();
    })();
    return this.closing;
  }
}
