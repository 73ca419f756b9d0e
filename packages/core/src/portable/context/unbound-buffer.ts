import type { Window } from '../../messenger.js';
import type { UnboundBuffer, WaitOptions } from '../../transport.js';
import { byteRange, checkInteger } from '../arguments.js';
import type { ContextState } from './context-state.js';
import { decodeRemoteKey, encodeRemoteKey } from './remote-key.js';
import { type Start, TransferQueue } from './transfer-queue.js';

export class BaseUnboundBuffer implements UnboundBuffer {
  readonly #state: ContextState;
  readonly #data: ArrayBufferView;
  readonly #sends: TransferQueue;
  readonly #receives: TransferQueue;
  #window: Window | undefined;

  constructor(state: ContextState, data: ArrayBufferView) {
    this.#state = state;
    this.#data = data;
    this.#sends = new TransferQueue(state);
    this.#receives = new TransferQueue(state);
  }

  send(dst: number, slot: number, offset?: number, nbytes?: number): void {
    this.#state.checkOpen('send');
    this.#state.checkPeer('dst', dst);
    checkInteger('slot', slot, 0);
    const range = byteRange(this.#data, offset, nbytes);
    const start: Start = (signal) => this.#state.messenger.send(range, dst, slot, signal);
    this.#sends.start(`send on slot ${slot}`, [dst], start);
  }

  recv(src: number | readonly number[], slot: number, offset?: number, nbytes?: number): void {
    this.#state.checkOpen('recv');
    const sources: number[] = Array.isArray(src) ? [...new Set(src)] : [src];
    if (sources.length === 0) throw new RangeError('src must name at least one rank');
    for (const source of sources) this.#state.checkPeer('src', source);
    checkInteger('slot', slot, 0);
    const range = byteRange(this.#data, offset, nbytes);
    const start: Start = (signal) => this.#state.messenger.recv(range, sources, slot, signal);
    this.#receives.start(`recv on slot ${slot}`, sources, start);
  }

  remoteKey(): Uint8Array {
    this.#state.checkOpen('remoteKey');
    this.#window ??= this.#state.expose(byteRange(this.#data));
    return encodeRemoteKey(this.#state.rank, this.#data, this.#window);
  }

  put(key: Uint8Array, slot: number, offset: number, remoteOffset: number, nbytes: number): void {
    this.#access('put', key, slot, offset, remoteOffset, nbytes);
  }

  get(key: Uint8Array, slot: number, offset: number, remoteOffset: number, nbytes: number): void {
    this.#access('get', key, slot, offset, remoteOffset, nbytes);
  }

  waitSend(options?: WaitOptions): Promise<number> {
    return this.#sends.wait('waitSend', options);
  }

  waitRecv(options?: WaitOptions): Promise<number> {
    return this.#receives.wait('waitRecv', options);
  }

  release(): void {
    this.#window?.release();
    this.#window = undefined;
  }

  #access(
    method: 'put' | 'get',
    key: Uint8Array,
    slot: number,
    offset: number,
    remoteOffset = 0,
    nbytes?: number,
  ): void {
    this.#state.checkOpen(method);
    const { owner, byteLength, window } = decodeRemoteKey(key);
    this.#state.checkPeer("The key's owner", owner);
    checkInteger('slot', slot, 0);
    const range = byteRange(this.#data, offset, nbytes);
    const end = checkInteger('remoteOffset', remoteOffset, 0) + range.length;
    if (end > byteLength) {
      throw new RangeError(
        `${method} reaches bytes ${remoteOffset} to ${end}, but the array of rank ${owner} has ${byteLength}`,
      );
    }
    const start: Start = (signal) =>
      this.#state.messenger[method](range, owner, window, remoteOffset, signal);
    (method === 'put' ? this.#sends : this.#receives).start(method, [owner], start);
  }
}
