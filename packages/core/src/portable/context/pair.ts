import type { Address, Buffer, ConnectOptions, Pair } from '../../transport.js';
import { checkBytes, checkInteger, checkView, checkWaitOptions, USER_SLOTS } from '../arguments.js';
import { type Binding, RecvBuffer, SendBuffer } from './bound-buffer.js';
import type { ContextState } from './context-state.js';

export class BasePair implements Pair {
  readonly #state: ContextState;
  readonly #peer: number;
  /** The latest binding of each slot. */
  readonly #bindings = { send: new Map<number, Binding>(), receive: new Map<number, Binding>() };
  #closing: Promise<void> | undefined;

  constructor(state: ContextState, peer: number) {
    this.#state = state;
    this.#peer = peer;
  }

  address(): Address {
    return this.#state.messenger.address();
  }

  async connect(address: Uint8Array, options: ConnectOptions = {}): Promise<void> {
    checkBytes('address', address);
    checkWaitOptions(options);
    this.#checkOpen('connect');
    const { addressed, messenger, rank } = this.#state;
    if (addressed.has(this.#peer)) {
      throw new RangeError(`The pair of rank ${rank} with rank ${this.#peer} was already told to connect`);
    }
    const { signal, timeout = this.#state.timeout } = options;
    signal?.throwIfAborted();
    addressed.add(this.#peer);
    try {
      await messenger.connect(this.#peer, address, { ...options, timeout });
    } catch (error) {
      addressed.delete(this.#peer);
      throw signal?.aborted ? signal.reason : error;
    }
  }

  createSendBuffer(slot: number, data: ArrayBufferView): Buffer {
    return new SendBuffer(this.#bind('send', slot, data));
  }

  createRecvBuffer(slot: number, data: ArrayBufferView): Buffer {
    return new RecvBuffer(this.#bind('receive', slot, data));
  }

  close(): Promise<void> {
    this.#closing ??= this.#state.closing ?? this.#state.messenger.disconnect(this.#peer);
    return this.#closing;
  }

  #checkOpen(what: string): void {
    this.#state.checkOpen(what);
    if (this.#closing) throw this.#state.error(what, 'closed', `its pair with rank ${this.#peer} is closed`);
  }

  #bind(direction: 'send' | 'receive', slot: number, data: ArrayBufferView): Binding {
    checkInteger('slot', slot, 0, USER_SLOTS - 1);
    checkView('data', data);
    this.#checkOpen('binding a buffer');
    this.#state.checkPeer('peer', this.#peer);
    const earlier = this.#bindings[direction].get(slot);
    if (earlier && !earlier.release.signal.aborted) {
      throw new RangeError(`Slot ${slot} already has a ${direction} buffer: release that one first`);
    }
    const release = new AbortController();
    const ordinal = earlier ? (earlier.ordinal + 1) >>> 0 : 0;
    const binding = { state: this.#state, peer: this.#peer, slot, ordinal, data, release };
    this.#bindings[direction].set(slot, binding);
    return binding;
  }
}
