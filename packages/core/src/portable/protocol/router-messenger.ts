import { failureToError } from '../../failure-error.js';
import type { Receipt, Window } from '../../messenger.js';
import { pointEnvelope, windowEnvelope } from './frame.js';
import type { Router } from './router.js';
import { Incoming, Outgoing, type Transfer } from './transfer.js';

/** The transfers of a messenger that has a router, whatever connects its pairs. */
export abstract class RouterMessenger {
  protected abstract readonly router: Router;

  async send(data: Uint8Array, peer: number, slot: number, signal: AbortSignal): Promise<void> {
    await this.#run(new Outgoing('send', peer, pointEnvelope(0, slot), data), signal);
  }

  recv(data: Uint8Array, sources: readonly number[], slot: number, signal: AbortSignal): Promise<Receipt> {
    return this.#run(new Incoming('recv', sources, pointEnvelope(0, slot), data), signal);
  }

  expose(data: Uint8Array): Window {
    return this.router.expose(data);
  }

  async put(data: Uint8Array, peer: number, key: Uint8Array, offset: number, signal: AbortSignal) {
    await this.#run(new Outgoing('put', peer, windowEnvelope(key, offset), data), signal);
  }

  async get(data: Uint8Array, peer: number, key: Uint8Array, offset: number, signal: AbortSignal) {
    await this.#run(new Incoming('get', [peer], windowEnvelope(key, offset), data), signal);
  }

  #run(transfer: Transfer, signal: AbortSignal): Promise<Receipt> {
    const { router } = this;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = () => router.withdraw(transfer, router.failure('cancelled', [router.rank], ''));
      signal.addEventListener('abort', abort);
      router.start(transfer, (failure, source, byteLength) => {
        signal.removeEventListener('abort', abort);
        if (!failure) return resolve({ source, byteLength });
        const peers = `${transfer instanceof Outgoing ? 'to' : 'from'} rank ${router.peersOf(transfer).join(' or ')}`;
        reject(failureToError(failure, `Rank ${router.rank}: ${transfer.kind} ${peers}`));
      });
    });
  }
}
