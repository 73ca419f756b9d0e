// A receive buffer is a window whose key is announced to the peer. A send is a put, then a notice. Both
// messages start with the binding's number on its slot, so those of a released binding are skipped.
import type { Window } from '../../messenger.js';
import type { Buffer, WaitOptions } from '../../transport.js';
import { byteRange, checkInteger, checkWaitOptions, USER_SLOTS } from '../arguments.js';
import type { ContextState } from './context-state.js';
import { decodeRemoteKey, encodeRemoteKey, type RemoteKey } from './remote-key.js';
import { type Start, TransferQueue } from './transfer-queue.js';

const KEY_SLOTS = USER_SLOTS;
const NOTICE_SLOTS = 2 * USER_SLOTS;
const LONGEST_ANNOUNCEMENT = 4096;

/** The n-th send buffer of a slot meets the peer's n-th receive buffer of that slot. */
export interface Binding {
  readonly state: ContextState;
  readonly peer: number;
  readonly slot: number;
  readonly ordinal: number;
  readonly data: ArrayBufferView;
  /** Aborted when the buffer is released. */
  readonly release: AbortController;
}

function numbered(ordinal: number, rest: Uint8Array = new Uint8Array()): Uint8Array {
  const message = new Uint8Array(4 + rest.length);
  new DataView(message.buffer).setUint32(0, ordinal, true);
  message.set(rest, 4);
  return message;
}

async function receiveNumbered(
  { state, peer, slot, ordinal }: Binding,
  slots: number,
  message: Uint8Array,
  signal: AbortSignal,
): Promise<Uint8Array> {
  for (;;) {
    const { byteLength } = await state.messenger.recv(message, [peer], slots + slot, signal);
    if (new DataView(message.buffer).getUint32(0, true) === ordinal) return message.subarray(4, byteLength);
  }
}

/** Settles when `turn` does or `signal` aborts. */
function waitForTurn(turn: Promise<unknown>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    turn.then(() => resolve());
  });
}

abstract class BoundBuffer {
  protected readonly transfers: TransferQueue;

  constructor(protected readonly binding: Binding) {
    this.transfers = new TransferQueue(binding.state);
  }

  release(): void {
    const { state, slot, release } = this.binding;
    release.abort(state.error(`a transfer on slot ${slot}`, 'closed', 'its buffer was released'));
  }

  /** Starts a transfer that a release withdraws too. */
  protected start(what: string, start: Start): void {
    const { state, peer, slot, release } = this.binding;
    state.checkOpen(what);
    release.signal.throwIfAborted();
    this.transfers.start(`${what} on slot ${slot}`, [peer], start, release.signal);
  }
}

export class SendBuffer extends BoundBuffer implements Buffer {
  #key: RemoteKey | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  send(offset?: number, length?: number, remoteOffset = 0): void {
    const range = byteRange(this.binding.data, offset, length);
    checkInteger('remoteOffset', remoteOffset, 0);
    this.start('send', (signal) => {
      const earlier = this.#turn;
      const written = waitForTurn(earlier, signal).then(() => this.#write(range, remoteOffset, signal));
      this.#turn = Promise.allSettled([earlier, written]).then(() => {});
      return written;
    });
  }

  async waitSend(options?: WaitOptions): Promise<void> {
    await this.transfers.wait('waitSend', options);
  }

  async waitRecv(): Promise<void> {
    throw new TypeError('A send buffer cannot receive: use createRecvBuffer');
  }

  async #write(range: Uint8Array, remoteOffset: number, signal: AbortSignal): Promise<void> {
    const { state, peer, slot, ordinal } = this.binding;
    this.#key ??= decodeRemoteKey(
      await receiveNumbered(this.binding, KEY_SLOTS, new Uint8Array(LONGEST_ANNOUNCEMENT), signal),
    );
    const end = remoteOffset + range.length;
    if (end > this.#key.byteLength) {
      const detail = `bytes ${remoteOffset} to ${end} of a buffer of ${this.#key.byteLength}`;
      throw state.error(`send on slot ${slot}`, 'access', detail, [peer]);
    }
    await state.messenger.put(range, peer, this.#key.window, remoteOffset, signal);
    await state.messenger.send(numbered(ordinal), peer, NOTICE_SLOTS + slot, signal);
  }
}

export class RecvBuffer extends BoundBuffer implements Buffer {
  readonly #window: Window;

  constructor(binding: Binding) {
    super(binding);
    const { state, peer, slot, ordinal, data } = binding;
    this.#window = state.expose(byteRange(data));
    const key = encodeRemoteKey(state.rank, data, this.#window);
    // Not withdrawn by a release: with the dead key, the peer's send fails at once instead of waiting.
    // If the peer is lost, `waitRecv` says so.
    state.messenger
      .send(numbered(ordinal, key), peer, KEY_SLOTS + slot, new AbortController().signal)
      .catch(() => {});
  }

  send(): void {
    throw new TypeError('A receive buffer cannot send: use createSendBuffer');
  }

  async waitSend(): Promise<void> {
    this.send();
  }

  async waitRecv(options: WaitOptions = {}): Promise<void> {
    checkWaitOptions(options);
    this.start('waitRecv', (signal) =>
      receiveNumbered(this.binding, NOTICE_SLOTS, new Uint8Array(4), signal),
    );
    await this.transfers.wait('waitRecv', options);
  }

  override release(): void {
    this.#window.release();
    super.release();
  }
}
